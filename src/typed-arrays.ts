/** Reading typed arrays by their internal slots, which works across realms and cannot be fooled by a look-alike. */
const prototype: Uint8Array = Object.getPrototypeOf(Uint8Array.prototype)

function getterOf<T>(name: PropertyKey): (this: unknown) => T {
  return Object.getOwnPropertyDescriptor(prototype, name)?.get as () => T
}

const getName = getterOf<string | undefined>(Symbol.toStringTag)
const getLength = getterOf<number>('length')
const { at } = prototype

export function lengthOfBytes(array: Uint8Array): number {
  return getLength.call(array)
}

/** Such as 'Int32Array', or `undefined` for anything but a typed array. */
export function typedArrayNameOf(value: unknown): string | undefined {
  return getName.call(value)
}

/** Whether it is a typed array that only seems empty, because its buffer has been transferred or has shrunk from under it. */
export function isDetached(value: unknown): boolean {
  if (getName.call(value) === undefined || getLength.call(value) !== 0) return false
  try {
    at.call(value, 0)
    return false
  } catch (error) {
    if (error instanceof RangeError) throw error // The stack has overflowed.
    return true
  }
}

/** A plain one of the same type. `slice` would let a subclass choose the copy. */
export function copyOfTyped<T>(array: T): T {
  return new (Reflect.get(globalThis, getName.call(array) as string))(array)
}
