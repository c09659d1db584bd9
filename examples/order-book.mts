// A limit order book: the best price, the depth, and matching by price and then by time.
// Run it with: npm run example examples/order-book.mts
import { AvlMap } from 'avlmap'

type Side = 'buy' | 'sell'
type Resting = { id: string; quantity: number }
type Order = Resting & { side: Side; price: number }
type Trade = { maker: string; price: number; quantity: number }

class OrderBook {
  // Each side maps a price, in ticks, to its orders, oldest first.
  bids = new AvlMap<number, Resting[]>()
  asks = new AvlMap<number, Resting[]>()

  bestBid = (): number | undefined => this.bids.last()?.[0]
  bestAsk = (): number | undefined => this.asks.first()?.[0]

  /** The quantity at each of the best `levels` prices of a side. */
  depth(side: Side, levels: number): [price: number, quantity: number][] {
    const best =
      side === 'buy' ? this.bids.entries({ reverse: true, limit: levels }) : this.asks.entries({ limit: levels })
    return Array.from(best, ([price, orders]) => [price, orders.reduce((sum, order) => sum + order.quantity, 0)])
  }

  /** Matches what it can, leaves the rest in the book, and returns the trades. */
  submit({ id, side, price, quantity }: Order): Trade[] {
    const [own, other] = side === 'buy' ? [this.bids, this.asks] : [this.asks, this.bids]
    const trades: Trade[] = []
    let left = quantity
    for (const [level, orders] of other.entries(side === 'buy' ? { lte: price } : { gte: price, reverse: true })) {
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
console.log('best', book.bestBid(), book.bestAsk())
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
