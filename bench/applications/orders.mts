// An order book of about `size` price levels. Of the steps, 85% add or cancel an order, mostly near the best price, 10%
// match at the best price, and 5% read the top ten levels.
import type { Choice } from '../contenders/library.mts'
import { sequence, shuffled } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, libraryFor, repeating, stepsFor } from './application.mts'

interface Level {
  quantity: number
}

export async function start(choice: Choice, size: number): Promise<Trial> {
  const lib = await libraryFor<Level>('orders', 'integer', choice)
  const random = sequence(20)
  // A key is the distance in ticks from the middle, so the best price is first on both sides.
  const sides = [lib.create(), lib.create()]
  // Each trader has one order or none, on one side, at a distance that grows with the trader's number.
  const traders = Math.floor(2.25 * size)
  const prices = new Int32Array(traders)
  const quantities = new Int32Array(traders)
  let sum = 0

  function add(trader: number): void {
    const price = Math.floor((trader + 16) * (0.5 + random()))
    const quantity = 1 + Math.floor(random() * 100)
    prices[trader] = price
    quantities[trader] = quantity
    const level = lib.get(sides[trader & 1], price)
    if (level) level.quantity += quantity
    else lib.set(sides[trader & 1], price, { quantity })
  }

  function cancel(trader: number): void {
    const level = lib.get(sides[trader & 1], prices[trader])
    if (level) level.quantity -= quantities[trader]
    if (level && level.quantity <= 0) lib.delete(sides[trader & 1], prices[trader])
    quantities[trader] = 0
  }

  function match(side: unknown, quantity: number): void {
    const best = lib.first(side)
    best.quantity -= quantity
    if (best.quantity <= 0) lib.popFirst(side)
    note(best)
  }

  function note(level: Level): void {
    sum = digest(sum, level.quantity)
  }

  for (const trader of shuffled(traders, 20).subarray(0, traders >> 1)) add(trader)
  const steps = stepsFor(size)
  return repeating(steps, () => {
    for (let step = 0; step < steps; step++) {
      const share = random()
      const draw = random()
      const side = sides[step & 1]
      if (share < 0.85) {
        const trader = Math.floor(draw * draw * draw * traders)
        if (quantities[trader] === 0) add(trader)
        else cancel(trader)
      } else if (share >= 0.95) {
        lib.readFrom(side, undefined, 10, note)
      } else if (lib.size(side) > 0) {
        match(side, 1 + Math.floor(draw * 100))
      }
    }
    return digest(sum, lib.size(sides[0]) + lib.size(sides[1]))
  })
}
