// Whatever changes during a save, either it rejects with a clear error, or what it wrote loads.
import assert from 'node:assert/strict'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { load, save } from 'avlmap/storage'
import { describe, expect, test } from 'vitest'
import { expectRejection, onBothEngines, randomSource, sized, upTo } from '../support/helpers.mjs'
import { bodiesOf, bytesOf, sink, sourceOf } from '../support/saved.mjs'

const BY_DUE_AND_ID = {
  compare: { compare: (a, b) => a.due - b.due || a.id - b.id },
  sortKey: { sortKey: (job) => [job.due, job.id] },
}
const jobsOf = (count, padding = '') => upTo(count).map((id) => ({ due: id, id, padding }))

/** Calls `change` just after `save`, and whenever some of the file has been written. Gives the file. */
async function saveWhile(collection, change, options) {
  const pieces = []
  const saving = save(
    collection,
    sink((piece) => pieces.push(piece) > 1 && change(pieces.length - 1)),
    options,
  )
  change(0)
  await saving
  return Buffer.concat(pieces)
}

onBothEngines(({ engine }) => {
  const withEngine = (order) => (order.compare ? order : { ...order, ...engine })

  describe.each(Object.keys(BY_DUE_AND_ID))('jobs with %s', (name) => {
    const order = BY_DUE_AND_ID[name]

    test.each([false, true])('may be rescheduled in the usual way; descending: %s', async (descending) => {
      const [random, jobs] = [randomSource(), jobsOf(20_000)]
      const queue = new AvlSet(jobs, { ...withEngine(order), descending })
      const file = await saveWhile(queue, () => {
        for (const job of upTo(50).map(() => jobs[random(jobs.length)])) {
          queue.delete(job)
          job.due = random(40_000)
          queue.add(job)
        }
      })
      const loaded = await load(AvlSet, sourceOf(file), order)
      expect([...loaded].map(({ id }) => id).sort((a, b) => a - b)).toEqual(upTo(20_000))
    })

    test.each([
      ['its neighbour', 10_001, 10_000],
      ['one that is still to be written', 10_000, 19_000],
      ['one that has been written', 19_000, 5],
      ['the last of the chunk before', 4096, 4095],
    ])('one that is changed to equal %s fails the save, even if that has since moved', async (_, changed, model) => {
      const jobs = jobsOf(20_000)
      const saving = saveWhile(new AvlSet(jobs, withEngine(order)), (chunks) => {
        if (chunks !== 1) return
        Object.assign(jobs[changed], jobs[model])
        if (model < 4096) jobs[model].due += 0.5
      })
      await expectRejection(saving, 'OPTION', /changed in place/)
    })

    test('one may take the place of another that has left it', async () => {
      const jobs = jobsOf(9000)
      const file = await saveWhile(new AvlSet(jobs, withEngine(order)), (chunks) => {
        if (chunks !== 0) return
        const [early, late] = [{ ...jobs[5] }, { ...jobs[8000] }]
        Object.assign(jobs[5], late)
        Object.assign(jobs[8000], early)
      })
      expect([...(await load(AvlSet, sourceOf(file), order))]).toEqual(jobsOf(9000))
    })

    test('instances that are encoded may be rescheduled, but not made equal', async () => {
      class Job {
        constructor(due, id) {
          Object.assign(this, { due, id })
        }
      }
      const jobs = upTo(9000).map((id) => new Job(id, id))
      const queue = new AvlSet(jobs, withEngine(order))
      const options = { encode: ({ due, id }) => [due, id] }
      const file = await saveWhile(queue, () => queue.add(Object.assign(queue.popLast(), { due: -1 })), options)
      const loaded = await load(AvlSet, sourceOf(file), { ...order, decode: ([due, id]) => new Job(due, id) })
      expect(loaded.size).toBe(9000)
      await expectRejection(
        saveWhile(queue, () => Object.assign(jobs[7000], jobs[5]), options),
        'OPTION',
        /changed in place/,
      )
    })

    test('destroying them ends the save', async () => {
      const queue = new AvlSet(jobsOf(9000), withEngine(order))
      await expectRejection(
        saveWhile(queue, () => queue.destroy()),
        'DESTROYED',
      )
    })
  })

  test("a priority map's value that is changed into no value fails the save", async () => {
    const entries = () => jobsOf(9000).map((job) => [job.id, job])
    const spoil = (timers, due) => saveWhile(timers, () => Object.assign(timers.popLast()[1], { due }))
    await expectRejection(spoil(new AvlPriorityMap(entries(), { sortKey: (job) => job.due, ...engine }), null), 'KEY')
    await expectRejection(spoil(new AvlPriorityMap(entries(), { compare: (a, b) => a.due - b.due }), 'x'), 'COMPARE')
  })

  test('a key is checked in the turn that writes it, though its value fills a chunk', async () => {
    for (const when of upTo(4)) {
      const dates = upTo(6).map((time) => new Date(time))
      const m = new AvlMap(
        dates.map((date) => [date, '.'.repeat(200_000)]),
        engine,
      )
      const file = await saveWhile(m, (chunks) => chunks === when && dates[when + 1].setTime(0)).catch((error) => error)
      if (file instanceof Error) expect(file.code).toBe('ERR_AVL_OPTION')
      else expect((await load(AvlMap, sourceOf(file))).size).toBe(6)
    }
  })

  test('random changes to keys, values and the collection give a clear error, or a file that loads', async () => {
    const random = randomSource()
    const pick = (items) => items[random(items.length)]
    const SIZE = 60
    const KEYS = [
      [{}, (i) => new Date(i), (key, i) => key.setTime(i ?? Number.NaN)],
      [{}, (i) => Buffer.of(i), (key, i) => key.fill(i ?? 0)],
      [{}, (i) => ['a', i], (key, i) => key.fill(i ?? {}, 1)],
      [{ sortKey: (job) => job.due }, (due) => ({ due }), (key, due) => Object.assign(key, { due })],
      [{ compare: (a, b) => a.due - b.due }, (due) => ({ due }), (key, due) => Object.assign(key, { due })],
    ]
    const wasm = new WebAssembly.Module(Buffer.from('0061736d01000000', 'hex'))
    const outcomes = new Set()
    for (const round of upTo(sized(60, 3000))) {
      const [order, make, alter] = KEYS[round % KEYS.length]
      const Class = pick([AvlMap, AvlPriorityMap])
      const ordered = upTo(SIZE).map((i) => make(2 * i))
      // About six entries fill a chunk.
      const others = upTo(SIZE).map(() => ({ padding: Buffer.alloc(random(80_000)) }))
      const entryAt = (i) => (Class === AvlMap ? [ordered[i], others[i]] : [others[i], ordered[i]])
      const collection = new Class(upTo(SIZE).map(entryAt), { ...withEngine(order), descending: random(2) === 0 })
      const CHANGES = [
        (i) => alter(ordered[i], random(4 * SIZE)),
        (i) => alter(ordered[i], random(8) ? 2 * random(SIZE) : undefined),
        (i) =>
          Object.assign(others[i], { inside: random(8) ? new Error('fine') : pick([wasm, String, new URL('a:b')]) }),
        (i) =>
          collection.delete(entryAt(i)[0]) && alter(ordered[i], 1 + 2 * random(SIZE)) && collection.set(...entryAt(i)),
        () => collection.popFirst(),
        () => random(8) || collection.clear(),
      ]
      const file = await saveWhile(collection, () => {
        try {
          if (random(2)) pick(CHANGES)(random(SIZE))
        } catch (error) {
          assert.match(error.code, /^ERR_AVL_(KEY|COMPARE)$/)
        }
      }).catch((error) => error)
      if (!(file instanceof Error)) assert.equal((await load(Class, sourceOf(file), order)).size, SIZE)
      outcomes.add(file.code ?? (file instanceof Error ? file : 'loaded'))
    }
    expect([outcomes.has('loaded'), outcomes.size > 1]).toEqual([true, true])
    expect(['loaded', 'ERR_AVL_OPTION', 'ERR_AVL_KEY', 'ERR_AVL_COMPARE']).toEqual(
      expect.arrayContaining([...outcomes]),
    )
  })
})

test('what could be written and not read is refused, with its entry', async () => {
  const circular = new Error('first')
  Object.defineProperty(circular, 'cause', { value: { circular }, writable: true, configurable: true })
  const wasm = new WebAssembly.Module(Buffer.from('0061736d01000000', 'hex'))
  const mapWith = (value) => new AvlMap(upTo(5000).map((i) => [i, i === 4500 ? value : {}]))
  for (const value of [{ m: wasm }, [new URL('a:b')], new Map([[1, { query: new URLSearchParams('a=1') }]])])
    await expectRejection(bytesOf(mapWith(value)), 'OPTION', /value of the entry 4500\b/)
  // Only some versions of V8 cannot read this.
  const file = await bytesOf(mapWith(circular)).catch((error) => error)
  if (file instanceof Error) expect([file.code, /entry 4500\b/.test(file.message)]).toEqual(['ERR_AVL_OPTION', true])
  else expect((await load(AvlMap, sourceOf(file))).get(4500).message).toBe('first')
})

test('a large object that values share is written once for thousands of them', async () => {
  const large = () => ({ text: '.'.repeat(260 * 1024) })
  const [one, several] = [large(), upTo(8).map(large)]
  const account = { orders: [] }
  for (const id of upTo(6000)) account.orders.push({ id, account, note: '.'.repeat(30) })
  const sizeOf = async (values) => (await bytesOf(new AvlMap(values.entries()))).length
  expect(await sizeOf(upTo(2000).map(() => ({ one })))).toBeLessThan(2 ** 19)
  expect(await sizeOf(upTo(2000).map((i) => several[i % 8]))).toBeLessThan(3 * 8 * 260 * 1024)
  expect(await sizeOf(account.orders)).toBeLessThan(2 ** 20)
})

test('large objects that few values share do not make a chunk vast', async () => {
  const shared = upTo(100).map(() => ({ text: '.'.repeat(200_000) }))
  const bodies = bodiesOf(await bytesOf(new AvlMap([...shared, ...shared].entries())))
  expect(Math.max(...bodies.map((body) => body.length))).toBeLessThan(5 * 2 ** 20)
})
