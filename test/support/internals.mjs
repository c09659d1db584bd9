// The addon's own functions, over an exchange of their own. They share the thread's trees with the package.
import { createRequire } from 'node:module'

// The layout of csrc/addon/exchange.h.
export const ROWS = 258
export const MARKS_START = 64 + 20 * ROWS
export const BYTES_START = MARKS_START + 4 * 256 + 8 * 256 * 3 * 128
export const EXCHANGE_BYTES = BYTES_START + (5 * 2 ** 20 + 64) + 2 * (2 ** 20 + 8)

export function internals(path) {
  const module = createRequire(import.meta.url)(path)
  const buffer = new SharedArrayBuffer(EXCHANGE_BYTES)
  const operations = module.open(new Uint8Array(buffer))
  const numbers = new Float64Array(buffer, 64)
  return {
    module,
    buffer,
    operations,
    useKernel: operations.useKernel,
    census() {
      operations.census()
      return { trees: numbers[0], bytes: numbers[1] }
    },
  }
}
