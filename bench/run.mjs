// Runs the benchmark: one process for each contender, kind of key and size.
import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { CONTENDERS } from './contenders.mjs'
import { measureCore } from './core.mjs'
import { KEYS } from './data.mjs'
import { cellName, Figures } from './figures.mjs'
import { startSampler } from './sampler.mjs'
import { WORKLOADS } from './workloads.mjs'

const SPECIAL = ['tiny', 'growth', 'core']
const CHOICES = {
  contenders: Object.keys(CONTENDERS),
  keys: Object.keys(KEYS),
  work: [...Object.keys(WORKLOADS), 'memory', ...SPECIAL],
}
const QUICK = { keys: ['integer', 'short'], work: ['set', 'get', 'delete', 'scan'] }
const USAGE = `Usage: npm run bench -- [options]

  --full               the whole grid; otherwise ${QUICK.work.join(', ')} on ${QUICK.keys.join(' and ')} keys
  --keys a,b           ${CHOICES.keys.join(', ')}
  --sizes a,b          default 1000,100000,1000000
  --work a,b           ${CHOICES.work.join(', ')}
  --contenders a,b     ${CHOICES.contenders.join(', ')}
                       name:setting picks a node size, load factor or kernel: sorted-btree:32, native:scalar
  --rounds n           samples for each figure; default 5, and 3 from 1,000,000 entries
  --out file           also write the raw result there`

function readPlan() {
  const text = { type: 'string' }
  const { values } = parseArgs({
    options: {
      ...{ keys: text, sizes: text, work: text, contenders: text, rounds: text, out: text },
      ...{ full: { type: 'boolean' }, help: { type: 'boolean' } },
    },
  })
  if (values.help) return undefined
  const plan = { out: values.out }
  for (const [name, choices] of Object.entries(CHOICES)) {
    plan[name] = values[name]?.split(',') ?? (values.full ? choices : (QUICK[name] ?? choices))
    const unknown = plan[name].find((choice) => !choices.includes(choice.split(':')[0]))
    if (unknown !== undefined) throw new Error(`--${name} has no choice "${unknown}"`)
  }
  plan.sizes = (values.sizes ?? '1000,100000,1000000').split(',').map(Number)
  plan.rounds = values.rounds === undefined ? undefined : Number(values.rounds)
  if (!plan.sizes.every((size) => Number.isInteger(size) && size >= 100)) throw new Error('A size must be 100 or more')
  if (plan.rounds !== undefined && !(plan.rounds >= 1 && plan.rounds <= 30)) throw new Error('--rounds must be 1 to 30')
  return plan
}

/** Each group gets new processes. */
function listGroups(plan) {
  const groups = []
  const work = CHOICES.work.filter((name) => plan.work.includes(name) && !SPECIAL.includes(name))
  for (const keys of work.length > 0 ? plan.keys : []) {
    for (const size of plan.sizes) groups.push({ keys, size, work, rounds: plan.rounds ?? (size < 1e6 ? 5 : 3) })
  }
  // These two measure a process's growth, so they cannot be repeated within one.
  for (let i = 0; plan.work.includes('tiny') && i < (plan.rounds ?? 5); i++) {
    groups.push({ keys: 'integer', size: 8, work: ['tiny'], rounds: 1 })
  }
  if (plan.work.includes('growth')) groups.push({ keys: 'timestamp', size: 1e7, work: ['growth'], rounds: 1 })
  return groups
}

/** The contenders take turns sample by sample, so that a slow spell of the machine falls on all of them. */
async function runGroup({ keys, size, work, rounds }, contenders, record) {
  // Map compares these by identity, which is not the same job.
  const names = contenders.filter((name) => name !== 'Map' || (keys !== 'tuple' && keys !== 'object'))
  const samplers = await Promise.all(names.map((name) => startSampler(name, keys, size)))
  for (let round = 0; round < rounds; round++) {
    for (const name of work.filter((name) => name !== 'memory' || round === 0)) {
      for (const [i, sampler] of samplers.entries()) {
        for (const [figure, value] of Object.entries(await sampler.sample(name))) {
          record(cellName(keys, size, figure), names[i], value)
        }
      }
    }
    process.stderr.write('.')
  }
  await Promise.all(samplers.map((sampler) => sampler.stop()))
}

function describeMachine() {
  const versionOf = (name) =>
    JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url))).version
  const peers = ['sorted-btree', 'sorted-containers', '@js-sdsl/ordered-map', 'avl']
  return {
    date: new Date().toISOString().slice(0, 10),
    cpu: cpus()[0].model,
    cores: cpus().length,
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    platform: `${process.platform}-${process.arch}`,
    node: process.versions.node,
    peers: Object.fromEntries(peers.map((name) => [name, versionOf(name)])),
  }
}

function printTable(cells, contenders) {
  const figures = new Figures(cells)
  const rows = Object.keys(cells).map((name) => {
    const cell = name.split('/')
    const ratios = ['native', 'ts'].map((ours) => figures.ratio(...cell, ours)?.toFixed(2) ?? '–')
    return [name, ...contenders.map((contender) => figures.show(...cell, contender)), ...ratios]
  })
  rows.unshift(['keys/size/work', ...contenders, 'peer/native', 'peer/ts'])
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)))
  console.log('Nanoseconds an operation; bytes for memory, milliseconds for gc. "peer" is the best sorted peer.')
  for (const row of rows) console.log(row.map((text, i) => text[i ? 'padStart' : 'padEnd'](widths[i])).join('  '))
}

async function main(plan) {
  const groups = listGroups(plan)
  const result = { machine: describeMachine(), cells: {} }
  for (const [i, group] of groups.entries()) {
    process.stderr.write(`[${i + 1}/${groups.length}] ${group.keys} keys, ${group.size} entries `)
    await runGroup(group, plan.contenders, (cell, contender, value) => {
      result.cells[cell] ??= {}
      result.cells[cell][contender] ??= []
      result.cells[cell][contender].push(Number(value.toPrecision(4)))
    })
    process.stderr.write('\n')
  }
  if (groups.length > 0) printTable(result.cells, plan.contenders)
  if (plan.work.includes('core')) result.core = measureCore()
  if (plan.out)
    writeFileSync(plan.out, `${JSON.stringify(result).replace(/,"\w+\/\d+\//g, (cell) => `,\n${cell.slice(1)}`)}\n`)
}

let plan
try {
  plan = readPlan()
} catch (error) {
  console.error(`${error.message}\n`)
  process.exitCode = 2
}
if (plan) await main(plan)
else console.log(USAGE)
