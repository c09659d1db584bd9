/**
 * Reading and making Dates with the runtime's own functions. Test tools replace the global `Date`, perhaps just while
 * this package loads, so those functions are taken from the first prototype that has them: the global's, or a key's.
 */
let getTime: ((this: unknown) => number) | undefined
let RealDate: DateConstructor | undefined

function isBuiltIn(value: unknown, name: string): boolean {
  if (typeof value !== 'function') return false
  const source = Function.prototype.toString.call(value)
  return source.startsWith(`function ${name}(`) && /\[native code\]\s*\}$/.test(source)
}

function learnFrom(object: unknown): void {
  for (let from = object; Object(from) === from && getTime === undefined; from = Object.getPrototypeOf(from)) {
    const [method, maker] = ['getTime', 'constructor'].map((name) => Object.getOwnPropertyDescriptor(from, name)?.value)
    if (!isBuiltIn(method, 'getTime') || typeof maker !== 'function') continue
    RealDate = maker
    getTime = method
  }
}

learnFrom(globalThis.Date?.prototype)

/** NaN for anything but a valid Date, of any realm. A look-alike cannot fool it. */
export function timeOf(value: unknown): number {
  try {
    if (getTime === undefined) learnFrom(value)
    return getTime === undefined ? Number.NaN : getTime.call(value)
  } catch {
    return Number.NaN
  }
}

/** `time` is what `timeOf` gave. */
export function dateAt(time: number): Date {
  return new (RealDate as DateConstructor)(time)
}
