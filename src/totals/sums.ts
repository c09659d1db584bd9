/** Reading a list of weights: the sum of a span, and the position of a running total. */
import type { Branch } from './branch.js'
import { type Leaves, startOf } from './leaves.js'
import type { WeightList } from './list.js'

/** The sum of the weights from `from` up to `to` in child `i`. */
function sumOfPart(leaves: Leaves, branch: Branch, i: number, from: number, to: number): number {
  if (!branch.isLowest) return sumBelow(leaves, branch.children[i] as Branch, from, to)
  const leaf = branch.children[i] as number
  const page = leaves.pageOf(leaf)
  let sum = 0
  for (let at = startOf(leaf) + from, end = startOf(leaf) + to; at < end; at++) sum += page[at]
  return sum
}

function sumOfChild(leaves: Leaves, branch: Branch, i: number): number {
  const { sums } = branch
  if (Number.isNaN(sums[i])) sums[i] = sumOfPart(leaves, branch, i, 0, branch.counts[i])
  return sums[i]
}

/** It adds up the pieces that cover the span, so the weights outside it cannot round it. */
function sumBelow(leaves: Leaves, branch: Branch, from: number, to: number): number {
  const { counts } = branch
  let sum = 0
  for (let i = 0, start = 0; start < to; start += counts[i++]) {
    const end = start + counts[i]
    if (end <= from) continue
    if (start >= from && end <= to) sum += sumOfChild(leaves, branch, i)
    else sum += sumOfPart(leaves, branch, i, Math.max(0, from - start), Math.min(end, to) - start)
  }
  return sum
}

export function sumOf({ leaves, root }: WeightList, position: number, count: number): number {
  return count === 0 ? 0 : sumBelow(leaves, root, position, position + count)
}

/**
 * How many weights a running total passes before it exceeds `total`, going by `step`, which is 1 from the first or -1 from
 * the last. It is -1 if it never does. No weight is negative, and nor is `total`.
 */
export function passedBefore(list: WeightList, total: number, step: number): number {
  const { leaves } = list
  let running = 0
  let passed = 0
  for (let branch = list.root; ; ) {
    const { counts } = branch
    let i = step === 1 ? 0 : counts.length - 1
    for (; i >= 0 && i < counts.length; i += step) {
      const next = running + sumOfChild(leaves, branch, i)
      if (next > total) break
      running = next
      passed += counts[i]
    }
    if (i < 0 || i === counts.length) return passedAtEdge(list, total, passed, step)
    if (!branch.isLowest) {
      branch = branch.children[i] as Branch
      continue
    }
    const leaf = branch.children[i] as number
    const page = leaves.pageOf(leaf)
    for (let j = 0, at = startOf(leaf) + (step === 1 ? 0 : counts[i] - 1); j < counts[i]; j++, at += step) {
      running += page[at]
      if (running > total) return passed + j
    }
    return passedAtEdge(list, total, passed + counts[i], step)
  }
}

/**
 * For when `passed` weights one by one do not exceed `total`. Added in another order, as `sumOf` does, they may; then the
 * answer is the last of them that is not 0. So every total below the sum has an answer.
 */
function passedAtEdge(list: WeightList, total: number, passed: number, step: number): number {
  if (passed === list.size && !(total < sumOf(list, 0, passed))) return -1
  let low = 0
  for (let high = passed - 1; low < high; ) {
    const middle = (low + high + 1) >> 1
    if (sumOf(list, step === 1 ? middle : list.size - passed, passed - middle) > 0) low = middle
    else high = middle - 1
  }
  return low
}
