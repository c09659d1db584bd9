/** A copy of one of this package's own typed arrays, cut short or padded with zeros. */
export function resized<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  const copy = new (array.constructor as new (length: number) => T)(length)
  copy.set(length < array.length ? array.subarray(0, length) : array)
  return copy
}
