/** The ways in which a table has its keys. C always has the sort keys. */
import type { Form } from '../../keys/copy.js'
import { BIGINT, type Kind, NUMBER, type SortKey, sortsAs } from '../../keys/kind.js'
import { type Projection, positionOf } from '../../keys/projection.js'
import type { Layout } from '../engine.js'
import { type Bookmark, FORWARD } from '../place.js'
import { AS_STRING, FIRST, header, marks, numbers, RESULT, slots, WITH_KEY } from './exchange.js'
import { type Handle, modeOf } from './handle.js'
import { SlotArray } from './slot-array.js'
import { beginBatch, unpackKey, unpackSortKey } from './unpack.js'
import type { KeyReader, Window } from './window.js'

export abstract class Keys implements KeyReader {
  readonly mode: number = 0
  /** Whether its cells are only a cache, which a large table does without. */
  readonly isCache: boolean = false

  /** `cells` is what the heap keeps for each slot, if anything. */
  constructor(
    protected readonly layout: Layout,
    public cells: SlotArray | undefined,
  ) {}

  /** Keeps what it must of a new entry. */
  set(slot: number, sortKey: SortKey, key: unknown): void {
    this.cells?.set(slot, this.layout.hasKeys === true ? key : sortKey)
  }

  storedAt(window: Window, i: number): unknown {
    return this.cells?.get(window.slotAt(i))
  }

  bookmarked(window: Window, mark: Bookmark, i: number): SortKey {
    const { kind } = this.layout
    if (sortsAs(kind) === NUMBER) return window.numberAt(i)
    const { packed, keys, searched } = window
    if (packed?.has(i)) return unpackSortKey(kind, packed.restore(i))
    return (searched ?? keys.items[i] ?? mark.anchor) as SortKey
  }

  abstract keyAt(window: Window, i: number): unknown
  abstract sortKeyAt(window: Window, i: number): SortKey
  abstract bookmark(window: Window, mark: Bookmark, i: number): void
  abstract alone(text: string | undefined): unknown
}

/** The sort keys are numbers, which come in the rows. */
class NumberKeys extends Keys {
  private readonly projection: Projection | undefined = this.layout.projection

  private keyOf(slot: number, number: number): unknown {
    if (this.cells !== undefined) return this.cells.get(slot)
    return this.projection === undefined ? number : this.projection.keyOf(number, undefined)
  }

  keyAt(window: Window, i: number): unknown {
    return this.keyOf(window.slotAt(i), window.numberAt(i))
  }

  sortKeyAt(window: Window, i: number): number {
    return window.numberAt(i)
  }

  bookmark(window: Window): void {
    window.secure(0, FORWARD, window.length)
  }

  alone(): unknown {
    return this.keyOf(slots[FIRST], numbers[FIRST])
  }
}

/** The heap has the sort keys too: strings and bigints while they are few, and any that carry their entry. */
class KeptKeys extends Keys {
  declare cells: SlotArray
  override readonly isCache: boolean = this.layout.projection === undefined
  private readonly projection: Projection | undefined = this.layout.projection

  private keyOf(slot: number): unknown {
    const sortKey = this.cells.get(slot) as SortKey
    return this.projection === undefined ? sortKey : this.projection.keyOf(sortKey, undefined)
  }

  keyAt(window: Window, i: number): unknown {
    return this.keyOf(window.slotAt(i))
  }

  sortKeyAt(window: Window, i: number): SortKey {
    return this.cells.get(window.slotAt(i)) as SortKey
  }

  bookmark(window: Window, mark: Bookmark, i: number): void {
    mark.anchor = positionOf(this.projection, this.sortKeyAt(window, i))
  }

  alone(): unknown {
    return this.keyOf(slots[FIRST])
  }
}

/** C alone has the sort keys, as bytes. The keys are made from those, unless the cells have them by reference. */
export class PackedKeys extends Keys {
  private readonly kind: Kind = this.layout.kind
  /** Whether a key is its own sort key. Any other that is made is a copy, and is given just once. */
  private readonly isOwn: boolean = !this.layout.hasKeys
  private readonly isMade: boolean = this.isOwn || this.layout.projection !== undefined
  override readonly mode: number = !this.isMade
    ? 0
    : this.isOwn && this.kind !== BIGINT
      ? WITH_KEY | AS_STRING
      : WITH_KEY

  constructor(
    layout: Layout,
    cells: SlotArray | undefined,
    private readonly core: Handle,
  ) {
    super(layout, cells)
  }

  /** Makes the key that lies from `start` up to `end` in the exchange. */
  protected make(start: number, end: number, slot: number): unknown {
    return unpackKey(this.kind, start, end, this.cells === undefined ? '' : (this.cells.get(slot) as Form))
  }

  /** Makes a batch of keys from `i` on, and gives the first. One that comes alone is not kept, since it may be long. */
  private makeFrom(window: Window, i: number): unknown {
    const { direction, alone } = window
    if (alone !== undefined) return alone
    const text = this.core.readKeys(window.slotAt(i), modeOf(direction) | this.mode, window.batchAt(window.keys, i))
    const count = header[RESULT]
    beginBatch(count === 1 ? 0 : marks[count - 1])
    const key = text?.slice(0, marks[0]) ?? this.make(0, marks[0], window.slotAt(i))
    if (count === 1) return key
    window.keys = window.columnFor(window.keys, i, count)
    const { items } = window.keys
    for (let k = 1, at = i + direction; k < count; k++, at += direction)
      items[at] = text?.slice(marks[k - 1], marks[k]) ?? this.make(marks[k - 1], marks[k], window.slotAt(at))
    if (this.isOwn) {
      items[i] = key
      window.secure(i, direction, count)
    }
    return key
  }

  keyAt(window: Window, i: number): unknown {
    const { items } = window.keys
    const key = items[i]
    if (key === undefined) return this.isMade === true ? this.makeFrom(window, i) : this.storedAt(window, i)
    if (this.isOwn === false) items[i] = undefined
    return key
  }

  sortKeyAt(window: Window, i: number): SortKey {
    if (window.searched !== undefined) return window.searched
    if (this.isOwn) return this.keyAt(window, i) as SortKey
    this.core.readKeys(window.slotAt(i), 0, 1)
    return unpackSortKey(this.kind, marks[0])
  }

  /** A change would lose the bytes of a key that has not been made, so they are fetched now. */
  bookmark(window: Window, _mark: Bookmark, i: number): void {
    if (window.searched === undefined) window.pack(i)
  }

  alone(text: string | undefined): unknown {
    if (text !== undefined) return text
    const slot = slots[FIRST]
    beginBatch(0)
    return this.isMade === true ? this.make(0, marks[0], slot) : this.cells?.get(slot)
  }
}

/** For an empty table whose first key is `key`, as it is stored. */
export function keysFor(layout: Layout, core: Handle, key: unknown): Keys {
  const { kind, hasKeys, projection } = layout
  // What a projection is given beside the sort key is mostly the same.
  const cells = new SlotArray(projection !== undefined && hasKeys ? key : undefined)
  if (sortsAs(kind) === NUMBER) return new NumberKeys(layout, hasKeys ? cells : undefined)
  return hasKeys ? new PackedKeys(layout, cells, core) : new KeptKeys(layout, cells)
}
