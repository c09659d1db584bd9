import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'
import { copyOf, spoil } from '../copies.ts'
import { Oracle } from '../oracle.mjs'
import { View } from './view.ts'

/** One collection under test, and its open snapshots. */
export class Trial extends View {
  snapshots = []
  totals = []
  #lent = []

  constructor(choose, options) {
    const { isMap, kind, sortKey } = choose
    super(undefined, new Oracle(kind.compare, sortKey), { isMap, copyKeys: options.copyKeys })
    this.choose = choose
    this.make = (contents) => new (isMap ? AvlMap : AvlSet)(contents, { ...kind.options, ...options })
    this.real = this.make(null)
  }

  /** The key to hand to a write. If the map copies keys, it is one that `reuseLent` will change. */
  lend = (key) => {
    if (!this.copyKeys) return key
    this.#lent.push(copyOf(key))
    return this.#lent.at(-1)
  }

  reuseLent() {
    this.#lent.splice(0).forEach(spoil)
  }

  /** Goes on with another collection, and destroys the present one. */
  replace(real, oracle) {
    this.real.destroy()
    for (const snapshot of this.snapshots) assert.throws(() => snapshot.real.size, { code: 'ERR_AVL_DESTROYED' })
    for (const totals of this.totals) assert.throws(() => totals.real.sum(), { code: 'ERR_AVL_DESTROYED' })
    Object.assign(this, { real, oracle, iterators: [], cursors: [], snapshots: [], totals: [] })
  }

  put(key, value = this.choose.value()) {
    assert.equal(this.isMap ? this.real.set(this.lend(key), value) : this.real.add(this.lend(key)), this.real)
    this.oracle.set(key, value)
  }

  remove(key) {
    assert.equal(this.real.delete(this.lend(key)), this.oracle.delete(key))
  }

  /** `target` is the collection or one of its cursors. */
  insertWith(target) {
    const [key, value] = [this.choose.key(), this.choose.value()]
    const absent = !this.oracle.find(key)
    assert.equal(target.insert(this.lend(key), value), absent)
    if (absent) this.oracle.set(key, value)
    return key
  }

  pop(fromEnd) {
    this.expectEntry(
      fromEnd ? this.real.popLast() : this.real.popFirst(),
      this.oracle.entries[fromEnd ? 'pop' : 'shift'](),
    )
  }

  takeSnapshot() {
    this.snapshots.push(new View(this.real.snapshot(), this.oracle.copy(), this))
  }

  /** A change made from inside a callback or between the steps of a walk. */
  meddle(near) {
    const { choose } = this
    const choice = choose.random(8)
    if (choice === 0) this.remove(near)
    else if (choice === 1) this.remove((this.oracle.higher(near) ?? [near])[0])
    else if (choice === 2) this.put(choose.random(2) ? near : choose.key())
    else if (choice === 3 && this.snapshots.length < 6 && choose.random(8) === 0) this.takeSnapshot()
  }
}
