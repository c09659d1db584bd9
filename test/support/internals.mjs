// The addon's own functions, over an exchange of their own. They share the thread's trees with the package.
import { createRequire } from 'node:module'

/** sizeof(Exchange) in csrc/addon/exchange.h. */
export const EXCHANGE_BYTES = 64 + 12 * 9 * 256 + 4 * 256 + 8 * 256 * 3 * 128 + (5 * 2 ** 20 + 64) + 2 * (2 ** 20 + 8)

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
