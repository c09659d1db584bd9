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
