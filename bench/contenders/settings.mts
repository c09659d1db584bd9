// The peers' node sizes and load factors that did best in a sweep, such as --contenders sorted-btree:32,sorted-btree:64.
import type { Choice } from './library.mts'

function bestSetting(name: string, size: number, application?: string): string | undefined {
  if (name === 'sorted-containers')
    return size < 10_000 ? '32' : size < 100_000 ? '64' : size < 4_000_000 ? '128' : '256'
  if (name !== 'sorted-btree') return undefined
  return size < 10_000 && (application === 'orders' || application === 'allocator') ? '32' : '64'
}

/** A setting from the command line stands. */
export function tuned(choice: Choice, size: number, application?: string): Choice {
  return { ...choice, setting: choice.setting ?? bestSetting(choice.name, size, application) }
}
