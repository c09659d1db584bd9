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

// A ripple puts an item at `from` and pushes each one that it displaces a `step` on, until the one at `to` drops out.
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
  let carriedNumber = number + 0 // Turns -0 into 0.
  let carriedValue = value
  for (let i = from; ; i += step) {
    const nextNumber = numbers[i]
    numbers[i] = carriedNumber
    carriedNumber = nextNumber
    if (values !== undefined) {
      const nextValue = values[i]
      values[i] = carriedValue
      carriedValue = nextValue
    }
    if (i === to) return
  }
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
  let carriedKey = key
  let carriedValue = value
  for (let i = from; ; i += step) {
    const nextKey = keys[i]
    keys[i] = carriedKey
    carriedKey = nextKey
    if (values !== undefined) {
      const nextValue = values[i]
      values[i] = carriedValue
      carriedValue = nextValue
    }
    if (i === to) return
  }
}
