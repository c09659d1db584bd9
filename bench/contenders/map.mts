import type { Library } from './library.mts'

export function adapt(): Library<Map<unknown, unknown>> {
  return {
    unordered: true,
    create: () => new Map(),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEach(visit),
    entries: (map) => map.entries(),
  }
}
