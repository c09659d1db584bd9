import { type Direction, type Place, type Reader, startOf } from '../engines/engine.js'
import { LOOKUP, QUERY, sortKeyOf } from './derive.js'
import { passed, rankAt } from './queries.js'
import { checkAlive, engineOf, type Store } from './store.js'
import { NEARBY, placeAfter } from './walker.js'

/** Where a cursor stands. Directions are in the map's own order, and each move says whether it is on an entry. */
export class Position<E extends Reader = Reader> {
  /** The entry that it stood on when the map had `version`, or `undefined` if it is off. */
  private place: Place | undefined = undefined
  private version = 0

  constructor(readonly store: Store<E>) {
    checkAlive(store)
  }

  stand(place: Place | undefined): boolean {
    if (place !== this.place) this.place?.release()
    this.place = place
    this.version = this.store.version
    return place !== undefined
  }

  /** The place of its entry in the map as it is now, or `undefined` if it has none. */
  current(): Place | undefined {
    checkAlive(this.store)
    return this.version === this.store.version || this.place === undefined ? this.place : this.findAgain(this.place)
  }

  private findAgain(stale: Place): Place | undefined {
    const place = this.store.engine.locate(stale.sortKey())
    if (!place.found) return undefined
    this.stand(place)
    return place
  }

  index(): number | undefined {
    const { engine, settings } = this.store
    const place = this.current()
    return place && passed(engine, place.sortKey(), settings.direction, false)
  }

  start(direction: Direction): boolean {
    return this.stand(startOf(engineOf(this.store), direction * this.store.settings.direction, NEARBY))
  }

  step(direction: Direction): boolean {
    const { store, place } = this
    if (place === undefined) return this.start(direction)
    checkAlive(store)
    return this.stand(placeAfter(store, place, this.version, direction * store.settings.direction))
  }

  find(key: unknown): boolean {
    const sortKey = sortKeyOf(this.store, key, LOOKUP)
    const place = sortKey === undefined ? undefined : this.store.engine.locate(sortKey)
    return this.stand(place?.found ? place : undefined)
  }

  seek(key: unknown, direction: Direction, inclusive: boolean): boolean {
    const { store } = this
    const sortKey = sortKeyOf(store, key, QUERY)
    return this.stand(store.engine.seek(sortKey, direction * store.settings.direction, inclusive, NEARBY))
  }

  at(index: number): boolean {
    const { store } = this
    const rank = rankAt(store, index)
    return this.stand(rank < 0 ? undefined : store.engine.seekRank(rank, store.settings.direction, NEARBY))
  }

  clone(): Position<E> {
    const copy = new Position(this.store)
    copy.place = this.place?.clone()
    copy.version = this.version
    return copy
  }
}
