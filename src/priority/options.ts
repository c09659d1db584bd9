import { badArgument } from '../errors.js'
import { isRecord, type Options, readOptions, type Settings, settingsOf } from '../store/options.js'
import { TIES_BY_ARRIVAL, TIES_BY_KEY } from './ranked.js'

/** How a priority map orders its values, and on which engine. `sortKey` and `compare` are given values. */
export interface PriorityOptions<V> extends Omit<Options<V>, 'copyKeys' | 'offHeapValues'> {
  /** Equal values are in order of `'arrival'`, the default; or of their `'key'`, a number, string or bigint, as in Redis. */
  ties?: 'arrival' | 'key' | undefined
}

const PRIORITY_NAMES = ['sortKey', 'compare', 'ties', 'descending', 'backend']

export function readPriorityOptions(options: unknown): Settings {
  if (typeof options === 'function') throw badArgument('Pass a function as { sortKey: fn } or { compare: fn }', options)
  const ties = isRecord(options) ? options.ties : undefined
  if (ties !== undefined && ties !== 'arrival' && ties !== 'key')
    throw badArgument("ties must be 'arrival' or 'key'", ties)
  const settings = readOptions(options, PRIORITY_NAMES)
  return settingsOf(settings.backend, { ...settings, scheme: ties === 'key' ? TIES_BY_KEY : TIES_BY_ARRIVAL })
}
