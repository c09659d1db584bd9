// A limit order book: the best price, the depth, and matching by price and then by time.
// Run it with: npm run example examples/order-book.mts
import { AvlMap } from 'avlmap'

type Side = 'buy' | 'sell'
type Resting = { id: string; quantity: number }
type Order = Resting & { side: Side; price: number }
type Trade = { maker: string; price: number; quantity: number }

class OrderBook {
  // Each side maps a price, in ticks, to its orders, oldest first. Both have their best price first.
  readonly #sides = {
    buy: new AvlMap<number, Resting[]>(null, { descending: true }),
    sell: new AvlMap<number, Resting[]>(),
  }

  best(side: Side): number | undefined {
    return this.#sides[side].first()?.[0]
  }

  /** The quantity at each of the best `levels` prices of a side. */
  depth(side: Side, levels: number): [price: number, quantity: number][] {
    const best = this.#sides[side].entries({ limit: levels })
    return Array.from(best, ([price, orders]) => [price, orders.reduce((sum, order) => sum + order.quantity, 0)])
  }

  /** Matches what it can, leaves the rest in the book, and returns the trades. */
  submit({ id, side, price, quantity }: Order): Trade[] {
    const own = this.#sides[side]
    const other = this.#sides[side === 'buy' ? 'sell' : 'buy']
    const trades: Trade[] = []
    let left = quantity
    // A bound speaks of the map's own order, so on either side this is every price as good as the order's, or better.
    for (const [level, orders] of other.entries({ lte: price })) {
      while (left > 0 && orders.length > 0) {
        const filled = Math.min(left, orders[0].quantity)
        trades.push({ maker: orders[0].id, price: level, quantity: filled })
        left -= filled
        orders[0].quantity -= filled
        if (orders[0].quantity === 0) orders.shift()
      }
      if (orders.length === 0) other.delete(level) // Deleting during a walk is safe.
      if (left === 0) break
    }
    if (left > 0) own.getOrInsertComputed(price, () => []).push({ id, quantity: left })
    return trades
  }
}

const book = new OrderBook()
book.submit({ id: 'a', side: 'sell', price: 101, quantity: 5 })
book.submit({ id: 'b', side: 'sell', price: 102, quantity: 7 })
book.submit({ id: 'c', side: 'sell', price: 101, quantity: 3 })
book.submit({ id: 'd', side: 'buy', price: 99, quantity: 4 })
book.submit({ id: 'e', side: 'buy', price: 98, quantity: 6 })
console.log('best', book.best('buy'), book.best('sell'))
console.log('asks', book.depth('sell', 2))

const incoming: Order[] = [
  { id: 'f', side: 'buy', price: 102, quantity: 10 },
  { id: 'g', side: 'sell', price: 99, quantity: 6 },
]
for (const order of incoming) {
  for (const { maker, price, quantity } of book.submit(order))
    console.log(`${order.id} trades ${quantity} with ${maker} at ${price}`)
}
console.log('bids', book.depth('buy', 2))
console.log('asks', book.depth('sell', 2))
