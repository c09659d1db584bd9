/** A number in [0, 1) that depends only on its arguments. */
export function noise(i: number, salt: number): number {
  let x = Math.imul(i ^ Math.imul(salt, 0x9e3779b1), 0x85ebca6b)
  x = Math.imul(x ^ (x >>> 15), 0xc2b2ae35)
  x = Math.imul(x ^ (x >>> 13), 0x27d4eb2f)
  return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32
}

export function shuffled(length: number, salt: number): Int32Array {
  const order = new Int32Array(length)
  for (let i = 0; i < length; i++) {
    const j = Math.floor(noise(i, salt) * (i + 1))
    order[i] = order[j]
    order[j] = i
  }
  return order
}

/** Gives the numbers of `noise` one after another. */
export function sequence(salt: number): () => number {
  let drawn = 0
  return () => noise(drawn++, salt)
}
