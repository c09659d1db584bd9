// Reading a raw result: medians, spreads, and ratios against the best peer.
import { PEERS } from './contenders.mjs'
import { LOOP_OF } from './workloads.mjs'

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function geometricMean(numbers) {
  return Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length)
}

export function format(number) {
  if (number === undefined) return '–'
  return number >= 100 ? Math.round(number).toLocaleString('en-US') : number.toFixed(number >= 10 ? 0 : 1)
}

export const cellName = (keys, size, work) => `${keys}/${size}/${work}`

/** `cells` maps a cell's name to each contender's samples. */
export class Figures {
  constructor(cells) {
    this.cells = cells
  }

  samples(keys, size, work, contender) {
    const own = this.cells[cellName(keys, size, work)]?.[contender]
    return own ?? this.cells[cellName(keys, size, LOOP_OF[work])]?.[contender]
  }

  median(...cell) {
    const samples = this.samples(...cell)
    return samples && median(samples)
  }

  /** Half the range of the samples, over their median. */
  spread(...cell) {
    const samples = this.samples(...cell)
    return (Math.max(...samples) - Math.min(...samples)) / 2 / median(samples)
  }

  /** The median, and the spread if there is more than one figure. */
  show(...cell) {
    const middle = this.median(...cell)
    if (!middle || this.samples(...cell).length === 1) return format(middle)
    return `${format(middle)} ±${Math.round(100 * this.spread(...cell))}%`
  }

  bestPeer(keys, size, work) {
    const figure = (peer) => this.median(keys, size, work, peer)
    return PEERS.filter((peer) => figure(peer) !== undefined).sort((a, b) => figure(a) - figure(b))[0]
  }

  /** The best sorted peer's figure over the contender's: above 1, the contender wins. */
  ratio(keys, size, work, contender = 'native') {
    const peer = this.bestPeer(keys, size, work)
    const own = this.median(keys, size, work, contender)
    return peer && own ? this.median(keys, size, work, peer) / own : undefined
  }
}
