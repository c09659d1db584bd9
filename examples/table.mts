// A table with a secondary index, prefix queries, and a consistent export that runs while writes go on.
// Run it with: npm run example examples/table.mts
import { setImmediate as nextTurn } from 'node:timers/promises'
import { AvlMap, AvlSet, MAX } from 'avlmap'

// A snapshot holds values by reference, so a row is replaced, never changed.
type User = Readonly<{ id: number; name: string; city: string }>

class Users {
  readonly #rows = new AvlMap<number, User>()
  // The id keeps users of one city apart. With copyKeys a large index keeps no tuple on the heap.
  readonly #byCity = new AvlSet<[city: string, id: number]>(null, { copyKeys: true })

  put(user: User): void {
    this.remove(user.id)
    this.#rows.set(user.id, user)
    this.#byCity.add([user.city, user.id])
  }

  remove(id: number): void {
    const user = this.#rows.get(id)
    if (!user) return
    this.#rows.delete(id)
    this.#byCity.delete([user.city, id])
  }

  /** A tuple's prefix is whole elements: this is Paris, and not Parisot. */
  inCity(city: string): User[] {
    return Array.from(this.#byCity.keys({ prefix: [city] }), ([, id]) => this.#rows.get(id) as User)
  }

  /** One search for each city, however many users it has: MAX comes after every id. */
  cities(): string[] {
    const cities: string[] = []
    for (let entry = this.#byCity.first(); entry; entry = this.#byCity.higher([entry[0], MAX])) cities.push(entry[0])
    return cities
  }

  /** Writes the rows as they were at the call, whatever happens to the table while `write` is awaited. */
  async export(write: (line: string) => Promise<void>): Promise<void> {
    const snapshot = this.#rows.snapshot()
    try {
      for (const { id, name, city } of snapshot.values()) await write(`${id},${name},${city}`)
    } finally {
      snapshot.destroy()
    }
  }
}

const names = (found: User[]): string[] => found.map((user) => user.name)
const users = new Users()
users.put({ id: 1, name: 'ada', city: 'Paris' })
users.put({ id: 2, name: 'bo', city: 'Parma' })
users.put({ id: 3, name: 'cy', city: 'Paris' })
users.put({ id: 4, name: 'dee', city: 'Oslo' })
console.log('in Paris', names(users.inCity('Paris')))
console.log('cities', users.cities())

async function slowWrite(line: string): Promise<void> {
  console.log('export', line)
  await nextTurn()
}

async function keepWriting(): Promise<void> {
  console.log('write: dee moves to Paris')
  users.put({ id: 4, name: 'dee', city: 'Paris' })
  await nextTurn()
  console.log('write: cy leaves')
  users.remove(3)
  await nextTurn()
  console.log('write: eve joins')
  users.put({ id: 5, name: 'eve', city: 'Paris' })
}

await Promise.all([users.export(slowWrite), keepWriting()])
console.log('in Paris', names(users.inCity('Paris')))
console.log('cities', users.cities())
