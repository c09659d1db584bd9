// Deep copies of keys, for tests in which the caller reuses a key object.

export function copyOf(key) {
  if (Array.isArray(key)) return key.map(copyOf)
  if (key instanceof Uint8Array) return key.constructor.from(key)
  return key instanceof Date ? new Date(key) : key
}

/** Equal at every depth, with a Buffer only for a Buffer. */
export function isCopyOf(a, b) {
  if (typeof b !== 'object' || b === null) return a === b
  if (a?.constructor !== b.constructor) return false
  if (b instanceof Date) return a.getTime() === b.getTime()
  return a.length === b.length && b.every((element, i) => isCopyOf(a[i], element))
}

/** Changes a key in place, at every depth. */
export function spoil(key) {
  if (key instanceof Date) key.setTime(12_345)
  else if (key instanceof Uint8Array) key.fill(77)
  else if (Array.isArray(key)) key.splice(0, key.length, 'spoilt').forEach(spoil)
}
