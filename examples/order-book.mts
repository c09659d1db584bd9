// A limit order book: the best price, the depth, the cost of a market order, and matching by price and then by time.
// Run it with: npm run example examples/order-book.mts
import { AvlMap } from 'avlmap'

type Side = 'buy' | 'sell'
type Resting = { id: string; quantity: number }
type Order = Resting & { side: Side; price: number }
type Trade = { maker: string; price: number; quantity: number }

const quantityOf = (orders: Resting[]): number => orders.reduce((sum, order) => sum + order.quantity, 0)

/** One side of the book. It maps a price, in ticks, to its orders, oldest first, and has its best price first. */
class Levels extends AvlMap<number, Resting[]> {
  readonly quantities = this.totals(quantityOf)
  readonly costs = this.totals((orders, price) => quantityOf(orders) * price)
}

class OrderBook {
  readonly #sides = { buy: new Levels(null, { descending: true }), sell: new Levels() }

  best(side: Side): number | undefined {
    return this.#sides[side].first()?.[0]
  }

  /** The quantity on a side at `price` or better. */
  available(side: Side, price: number): number {
    return this.#sides[side].quantities.sum({ lte: price })
  }

  /** What it would cost to take `quantity` from a side, if it has that much. */
  quote(side: Side, quantity: number): number | undefined {
    const { quantities, costs } = this.#sides[side]
    const [last] = quantities.at(quantity - 1) ?? [] // The level that holds the last unit.
    if (last === undefined) return undefined
    return costs.sum({ lt: last }) + (quantity - quantities.sum({ lt: last })) * last
  }

  /** The quantity at each of the best `levels` prices of a side. */
  depth(side: Side, levels: number): [price: number, quantity: number][] {
    const best = this.#sides[side].entries({ limit: levels })
    return Array.from(best, ([price, orders]) => [price, quantityOf(orders)])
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
      // Writing during a walk is safe. Setting the changed orders again is what tells the totals.
      if (orders.length === 0) other.delete(level)
      else other.set(level, orders)
      if (left === 0) break
    }
    if (left > 0) own.update(price, (orders = []) => [...orders, { id, quantity: left }])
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
console.log('on offer up to 101:', book.available('sell', 101))
console.log('10 would cost', book.quote('sell', 10), 'and fetch', book.quote('buy', 10))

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
console.log('4 would cost', book.quote('sell', 4), 'and 8', book.quote('sell', 8))
