// From samples to figures, ratios and means.
import { CONTROL, nameOf, PEERS } from '../contenders/names.mts'
import type { Cell, Result } from './result.mts'

/** Stands for whichever sorted peer does best in a cell. */
export const BEST = 'best peer'

const SIZES = ['bytes', 'jsonBytes', 'resident', 'heap', 'peakHeap', 'sealed']
const PAUSES = ['collection', 'turn', 'longestSet', 'longestPop', 'elapsed', 'restart']

/** Whether it is the usual time of an operation. */
export const isTime = ({ work }: Cell): boolean => !SIZES.includes(work) && !PAUSES.includes(work)

/** The geometric mean of those that are there. */
export function mean(numbers: (number | undefined)[]): number | undefined {
  const logs = numbers.flatMap((number) => (number === undefined ? [] : Math.log(number)))
  return logs.length > 0 ? Math.exp(logs.reduce((sum, log) => sum + log) / logs.length) : undefined
}

export function bestPeer(cell: Cell): string | undefined {
  const peers = Object.keys(cell.samples).filter((contender) => PEERS.includes(nameOf(contender)))
  return peers.sort((a, b) => Number(figure(cell, a)) - Number(figure(cell, b)))[0]
}

/** Other work on the machine only adds time, so the slowest quarter goes. A mean of the rest evens out lucky processes. */
export function figure(cell: Cell, contender: string): number | undefined {
  const samples = cell.samples[contender === BEST ? (bestPeer(cell) ?? BEST) : contender]?.flat() ?? []
  return mean(samples.sort((a, b) => a - b).slice(0, Math.max(1, 0.75 * samples.length)))
}

/** The other's figure over our own: above 1, `own` wins. */
export function ratio(cell: Cell | undefined, other: string, own = 'default'): number | undefined {
  const [theirs, ours] = [other, own].map((contender) => cell && figure(cell, contender))
  return theirs && ours ? theirs / ours : undefined
}

export const commas = (number: number): string => number.toLocaleString('en-US')
export const milliseconds = (nanoseconds: number): string => commas(Math.round(nanoseconds / 1e6))
export const showRatio = (number: number | undefined): string => number?.toFixed(number < 9.995 ? 2 : 1) ?? '–'
export const showFigure = (number: number | undefined): string =>
  number === undefined ? '–' : number < 99.95 ? number.toFixed(1) : commas(Math.round(number))

/** How far one build, measured as two contenders, disagreed with itself. */
export function describeControl({ cells, controlled }: Result): string {
  const ratios = cells.filter(isTime).flatMap((cell) => ratio(cell, CONTROL, controlled) ?? [])
  if (ratios.length === 0) return 'nothing was timed'
  const gaps = ratios.map((one) => Math.max(one, 1 / one) - 1).sort((a, b) => a - b)
  const percent = (share: number): string => `${Math.round(100 * share)}%`
  const close = gaps.filter((gap) => gap <= 0.1).length
  const spread = `the median difference was ${percent(gaps[gaps.length >> 1])} and the largest ${percent(Math.max(...gaps))}`
  return `${close} of ${gaps.length} timed cells (${percent(close / gaps.length)}) agreed within 10%; ${spread}`
}
