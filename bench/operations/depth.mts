// The asks of an order book of about `size` price levels. Nine steps in ten set or remove a level. The tenth quotes the
// depth up to a price, and the cost of a market order. avlmap asks two `Totals`, and a peer loops from the best price.
import { digest, libraryFor, repeating } from '../applications/application.mts'
import type { Choice, Library } from '../contenders/library.mts'
import { sequence, shuffled } from '../random.mts'
import type { Prepared } from '../worker/timing.mts'
import { isLarge, STEPS } from './data.mts'

/** The mean quantity at a level. */
const QUANTITY = 50

interface Quotes {
  depth(limit: number): number
  /** The book has more than `wanted`. */
  cost(wanted: number): number
}

function byTotals(lib: Required<Library<unknown, number>>, book: unknown): Quotes {
  const quantities = lib.totals(book, (quantity) => quantity)
  const costs = lib.totals(book, (quantity, price) => quantity * (price as number))
  return {
    depth: (limit) => quantities.sum({ lte: limit }),
    cost(wanted) {
      const [last] = quantities.at(wanted) as [number, number]
      return costs.sum({ lt: last }) + (wanted - quantities.sum({ lt: last })) * last
    },
  }
}

function byLoops(lib: Required<Library<unknown, number>>, book: unknown): Quotes {
  // In a typed array, so that a large sum is not boxed at each step.
  const state = new Float64Array(2)
  function addDepth(quantity: number, price: unknown): boolean {
    if ((price as number) > state[1]) return false
    state[0] += quantity
    return true
  }
  function addCost(quantity: number, price: unknown): boolean {
    state[0] += Math.min(quantity, state[1]) * (price as number)
    state[1] -= quantity
    return state[1] > 0
  }
  function loop(visit: typeof addDepth, until: number): number {
    state[0] = 0
    state[1] = until
    lib.readWhile(book, visit)
    return state[0]
  }
  return { depth: (limit) => loop(addDepth, limit), cost: (wanted) => loop(addCost, wanted) }
}

export async function start(choice: Choice, size: number): Promise<Prepared> {
  const lib = await libraryFor<number>('depth', 'integer', choice)
  const random = sequence(29)
  const anyQuantity = (): number => 1 + Math.floor(random() * (2 * QUANTITY - 1))
  /** Mostly near 0. Its mean is a quarter. */
  function nearness(): number {
    const draw = random()
    return draw * draw * draw
  }
  const book = lib.create()
  const quotes = 'totals' in lib ? byTotals(lib, book) : byLoops(lib, book)
  // Half of the prices have a level.
  for (const price of shuffled(2 * size, 29).subarray(size)) lib.set(book, price, anyQuantity())

  const overwrite = lib.overwrite ?? lib.set
  const steps = isLarge(size) ? STEPS / 8 : STEPS
  const depth = repeating(steps, () => {
    let sum = 0
    for (let step = 0; step < steps; step++) {
      if (step % 10 === 0) {
        // A quote reaches at most a fifth of the way into the book.
        sum = digest(sum, quotes.depth(Math.floor((nearness() * 2 * size) / 5)))
        sum = digest(sum, quotes.cost(Math.floor((nearness() * QUANTITY * size) / 5)))
      } else if (random() < 0.5) {
        overwrite(book, Math.floor(nearness() * 2 * size), anyQuantity())
      } else {
        lib.delete(book, Math.floor(nearness() * 2 * size))
      }
    }
    return sum
  })
  return { trials: { depth } }
}
