/**
 * Loops over a run's arrays.
 *
 * No line of code may index both an array of numbers and another: V8 would box every double to make them alike. So
 * each loop stands once for either.
 */

export function moveNumbers(source: number[], from: number, target: number[], to: number, count: number): void {
  if (to < from) for (let i = 0; i < count; i++) target[to + i] = source[from + i]
  else for (let i = count - 1; i >= 0; i--) target[to + i] = source[from + i]
}

export function moveReferences(source: unknown[], from: number, target: unknown[], to: number, count: number): void {
  if (to < from) for (let i = 0; i < count; i++) target[to + i] = source[from + i]
  else for (let i = count - 1; i >= 0; i--) target[to + i] = source[from + i]
}

export function clearReferences(array: unknown[], from: number, to: number): void {
  for (let i = from; i < to; i++) array[i] = undefined
}

// A ripple moves each item from `from` on by one `step`, over the one at `to`, and puts a new one at `from`.
// Taking keys and values in one loop, in either direction, leaves the processor one branch to guess.

export function rippleNumbers(
  numbers: number[],
  values: unknown[] | undefined,
  from: number,
  to: number,
  step: number,
  number: number,
  value: unknown,
): void {
  if (values === undefined) {
    for (let i = to; i !== from; i = (i - step) | 0) numbers[i] = numbers[(i - step) | 0]
  } else {
    for (let i = to; i !== from; i = (i - step) | 0) {
      numbers[i] = numbers[(i - step) | 0]
      values[i] = values[(i - step) | 0]
    }
    values[from] = value
  }
  numbers[from] = number + 0 // Turns -0 into 0.
}

export function rippleReferences(
  keys: unknown[],
  values: unknown[] | undefined,
  from: number,
  to: number,
  step: number,
  key: unknown,
  value: unknown,
): void {
  if (values === undefined) {
    for (let i = to; i !== from; i = (i - step) | 0) keys[i] = keys[(i - step) | 0]
  } else {
    for (let i = to; i !== from; i = (i - step) | 0) {
      keys[i] = keys[(i - step) | 0]
      values[i] = values[(i - step) | 0]
    }
    values[from] = value
  }
  keys[from] = key
}
