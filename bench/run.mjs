// Runs the benchmark: one process for each contender, kind of key and size, taking turns round after round.
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { CONTENDERS } from './contenders.mjs'
import { measureCore } from './core.mjs'
import { KEYS } from './data.mjs'
import { cellName, Figures } from './figures.mjs'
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
  --rounds n           processes for each figure; default 3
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
  plan.rounds = Number(values.rounds ?? 3)
  if (!plan.sizes.every((size) => Number.isInteger(size) && size >= 100)) throw new Error('A size must be 100 or more')
  if (!Number.isInteger(plan.rounds) || plan.rounds < 1) throw new Error('--rounds must be 1 or more')
  return plan
}

function listJobs(plan) {
  const grid = plan.work.filter((work) => !SPECIAL.includes(work))
  const groups = []
  for (let round = 0; round < plan.rounds; round++) {
    if (grid.length > 0) for (const keys of plan.keys) for (const size of plan.sizes) groups.push([keys, size, grid])
    if (plan.work.includes('tiny')) groups.push(['integer', 8, ['tiny']])
  }
  if (plan.work.includes('growth')) groups.push(['timestamp', 10_000_000, ['growth']])
  return groups.flatMap(([keys, size, work]) =>
    plan.contenders
      // Map compares these by identity, which is not the same job.
      .filter((contender) => contender !== 'Map' || (keys !== 'tuple' && keys !== 'object'))
      .map((contender) => ({ contender, keys, size, work })),
  )
}

function runJob({ contender, keys, size, work }) {
  const [name, ...setting] = contender.split(':')
  const script = fileURLToPath(new URL('measure.mjs', import.meta.url))
  const args = ['--expose-gc', '--max-old-space-size=8192', script, name, keys, size, work.join(','), ...setting]
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }))
}

function describeMachine() {
  const versionOf = (name) => JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url))).version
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

function main(plan) {
  const jobs = listJobs(plan)
  const result = { machine: describeMachine(), rounds: plan.rounds, cells: {} }
  for (const [i, job] of jobs.entries()) {
    process.stderr.write(`[${i + 1}/${jobs.length}] ${job.keys} ${job.size} ${job.contender}\n`)
    for (const [work, figure] of Object.entries(runJob(job))) {
      const name = cellName(job.keys, job.size, work)
      result.cells[name] ??= {}
      result.cells[name][job.contender] ??= []
      result.cells[name][job.contender].push(Number(figure.toPrecision(4)))
    }
  }
  if (jobs.length > 0) printTable(result.cells, plan.contenders)
  if (plan.work.includes('core')) result.core = measureCore()
  if (plan.out) writeFileSync(plan.out, `${JSON.stringify(result).replace(/,"\w+\/\d+\//g, (cell) => `,\n${cell.slice(1)}`)}\n`)
}

let plan
try {
  plan = readPlan()
} catch (error) {
  console.error(`${error.message}\n`)
  process.exitCode = 2
}
if (plan) main(plan)
else console.log(USAGE)
