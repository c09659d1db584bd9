/** How maps, sets and snapshots are shown by `util.inspect` and by the formatters that imitate it. */
import { DESTROYED } from '../engines/engine.js'
import { show } from '../errors.js'
import { entriesOf } from '../operations/iterators.js'
import type { Readable } from '../store/store.js'

export interface InspectOptions {
  maxArrayLength?: number | null
  stylize?(text: string, style: string): string
}

export type Inspect = (value: unknown, options: object) => string

export const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/** The entries shown for a formatter that brings no `inspect` of its own. */
const PLAINLY_SHOWN = 20

const inspecting = new Set<Readable>()

function firstEntries(store: Readable, limit: number): [unknown, unknown][] {
  return entriesOf<[unknown, unknown]>(store, { limit }).toArray()
}

function showPlainly(store: Readable, name: string): string {
  const { size } = store.engine
  const items = firstEntries(store, PLAINLY_SHOWN).map(([key, value]) => {
    return store.hasValues ? `${show(key)} => ${show(value)}` : show(key)
  })
  if (size > items.length) items.push(`... ${size - items.length} more`)
  return `${name}(${size}) {${size === 0 ? '' : ` ${items.join(', ')} `}}`
}

/** Has Node format a built-in collection of the entries to be shown, and corrects its name and counts. */
function showWith(inspect: Inspect, store: Readable, name: string, depth: unknown, options?: InspectOptions): string {
  const { size } = store.engine
  const shown = Math.min(size, Math.max(0, Math.trunc(options?.maxArrayLength ?? size)))
  // One object can be the key of several entries, if it was changed in between, so each gets a stand-in.
  const entries = firstEntries(store, shown + 1).map(([key, value]) => {
    return [typeof key === 'object' && key !== null ? { [INSPECT]: () => key } : key, value] as const
  })
  const sample = store.hasValues ? new Map(entries) : new Set(entries.map(([key]) => key))
  inspecting.add(store)
  try {
    const text = inspect(sample, { ...options, depth }).replace(/^\w+\(\d+\)/, () => `${name}(${size})`)
    return size - shown > 1 ? text.replace(/1 more item(\s*\})$/, `${size - shown} more items$1`) : text
  } finally {
    inspecting.delete(store)
  }
}

export function inspectStore(
  store: Readable,
  name: string,
  depth: number | null | undefined,
  options: InspectOptions | undefined,
  inspect: Inspect | undefined,
): string {
  const special = (text: string): string => options?.stylize?.(text, 'special') ?? text
  if (store.engine.health === DESTROYED) return `${name} ${special('<destroyed>')}`
  if (typeof depth === 'number' && depth < 0) return special(`[${name}]`)
  if (inspecting.has(store)) return special('[Circular]')
  return typeof inspect === 'function' ? showWith(inspect, store, name, depth, options) : showPlainly(store, name)
}
