// Who is measured in which cell of a full run, which takes over half an hour. The Method in performance.template.md states
// each economy. Without --full, every cell that is asked for is measured.
import { NUMBERS, NUMBERS_AND_STRINGS } from './keys.mts'
import { type Cell, type Mode, SINGLE_KEY } from './result.mts'

const BASIC = ['set', 'get', 'delete']

/** Filling and emptying a million entries at random takes most of the time, so only some kinds of key do it. */
function hasAtMillion(mode: Mode, keys: string, work: string): boolean {
  const isRare = keys === 'bigint' || keys === 'tuple'
  if (isRare && mode === 'mixed') return false
  if (work === 'set' || work === 'delete') return mode === 'mixed' ? keys === 'timestamp' || keys === 'short' : !isRare
  if (work === 'memory') return keys === 'integer'
  return SINGLE_KEY.includes(work) || NUMBERS_AND_STRINGS.includes(keys)
}

function hasCell(mode: Mode, [keys, size, work]: Cell): boolean {
  if (mode === 'mixed' && !SINGLE_KEY.includes(work)) return false
  if (work === 'snapshot') return keys === 'integer' && size >= 1e5
  if (work === 'memory' && size < 1e5) return size === 1000
  return size !== 1e6 || hasAtMillion(mode, keys, work)
}

/** js-sdsl and avl have a node for each entry. In a large map, that lets them compete in few workloads. */
function hasNodeTree([keys, size, work]: Cell, name: string): boolean {
  const isNumber = NUMBERS.includes(keys)
  if (size < 1e5) return true
  if (size === 1e5 && isNumber) return ['delete', 'append', 'drain', 'load', 'memory'].includes(work)
  if (size === 1e5) return !['scan', 'iterate', 'rank'].includes(work)
  if (name === 'avl') return work === 'load'
  return work === 'append' || work === 'drain' || (work === 'churn' && !isNumber)
}

export function inFullGrid(mode: Mode, cell: Cell, name: string): boolean {
  const [keys, size, work] = cell
  if (work === 'tiny') return name !== 'ts' && !name.startsWith('baseline')
  if (work === 'growth') return name === 'default' || name === 'sorted-containers'
  if (!hasCell(mode, cell)) return false
  const isCommon = NUMBERS_AND_STRINGS.includes(keys)
  switch (name) {
    case 'native':
      return mode === 'alone' && (size < 1e5 || keys === 'object')
    case 'ts':
      return SINGLE_KEY.includes(work) && (size < 1e5 ? mode === 'alone' && keys !== 'object' : isCommon)
    case 'baseline':
      return false
    case 'baseline-native':
      return mode === 'alone' && size === 1e6 && isCommon && BASIC.includes(work)
    case 'Map':
      return mode === 'alone' && (keys === 'integer' || keys === 'short') && BASIC.includes(work)
    case 'js-sdsl':
    case 'avl':
      return hasNodeTree(cell, name)
    default:
      // At a million, avl's sort and bulk load is far ahead of the other peers' ways.
      return work !== 'load' || size < 1e6 || name === 'default'
  }
}
