/**
 * Finding the greatest or the least weight in a span of a list. A peak is the greatest of some weights times `sign`, which is 1 or -1.
 * A branch keeps its children's peaks as it keeps their sums, but only once it has been asked for one.
 */
import { type Branch, STALE } from './branch.js'
import { type Leaves, startOf } from './leaves.js'
import type { WeightList } from './list.js'

/** The peak of the weights from `from` up to `to` in child `i`. */
function peakOfPart(leaves: Leaves, branch: Branch, i: number, from: number, to: number, sign: number): number {
  if (!branch.isLowest) return peakBelow(leaves, branch.children[i] as Branch, from, to, sign)
  const leaf = branch.children[i] as number
  const page = leaves.pageOf(leaf)
  let peak = Number.NEGATIVE_INFINITY
  for (let at = startOf(leaf) + from, end = startOf(leaf) + to; at < end; at++) peak = Math.max(peak, sign * page[at])
  return peak
}

function peakOfChild(leaves: Leaves, branch: Branch, i: number, sign: number): number {
  branch.peaks ??= new Array<number>(2 * branch.counts.length).fill(STALE)
  const at = 2 * i + +(sign < 0)
  if (Number.isNaN(branch.peaks[at])) branch.peaks[at] = peakOfPart(leaves, branch, i, 0, branch.counts[i], sign)
  return branch.peaks[at]
}

function peakBelow(leaves: Leaves, branch: Branch, from: number, to: number, sign: number): number {
  const { counts } = branch
  let peak = Number.NEGATIVE_INFINITY
  for (let i = 0, start = 0; start < to; start += counts[i++]) {
    const end = start + counts[i]
    if (end <= from) continue
    if (start >= from && end <= to) peak = Math.max(peak, peakOfChild(leaves, branch, i, sign))
    else
      peak = Math.max(peak, peakOfPart(leaves, branch, i, Math.max(0, from - start), Math.min(end, to) - start, sign))
  }
  return peak
}

/** Where the span, which is not empty, first has its peak, going by `step`: 1 from its first weight, or -1 from its last. */
export function positionOfPeak(
  { leaves, root, size }: WeightList,
  from: number,
  to: number,
  sign: number,
  step: number,
): number {
  const peak = peakBelow(leaves, root, from, to, sign)

  /** `edge` is where the branch starts, or going back where it ends. Only a child at an end of the span can be searched in vain. */
  function search(branch: Branch, edge: number): number {
    const { counts, children } = branch
    for (let i = step === 1 ? 0 : counts.length - 1; i >= 0 && i < counts.length; edge += step * counts[i], i += step) {
      const start = step === 1 ? edge : edge - counts[i]
      const [low, high] = [Math.max(from, start), Math.min(to, start + counts[i])]
      if (low >= high || (high - low === counts[i] && peakOfChild(leaves, branch, i, sign) < peak)) continue
      if (!branch.isLowest) {
        const found = search(children[i] as Branch, edge)
        if (found >= 0) return found
        continue
      }
      const leaf = children[i] as number
      for (let at = step === 1 ? low : high - 1; at >= low && at < high; at += step)
        if (sign * leaves.pageOf(leaf)[startOf(leaf) + at - start] === peak) return at
    }
    return -1
  }
  return search(root, step === 1 ? 0 : size)
}
