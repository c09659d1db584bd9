// Runs the benchmark: one process for each contender, mode, kind of key and size.
import { readFileSync } from 'node:fs'
import { availableParallelism, cpus, totalmem } from 'node:os'
import { join } from 'node:path'
import { measureCore } from './core.mts'
import { type Group, listGroups } from './groups.mts'
import { PERSISTENT } from './library.mts'
import { type Plan, readPlan, USAGE } from './plan.mts'
import { printResult } from './print.mts'
import { root } from './project.mts'
import { type Cells, cellName, type Machine, type Result, writeResult } from './result.mts'
import { type Sampler, startSampler } from './sampler.mts'

/** Nothing is timed while they prepare and warm up, so that is done on every core. */
async function startSamplers({ mode, keys, size, steps, entrants }: Group, baseline?: string): Promise<Sampler[]> {
  const samplers: Sampler[] = []
  const waiting = entrants.entries()
  async function startNext(): Promise<void> {
    for (const [i, { contender, work }] of waiting) {
      const [name, setting] = contender.split(':')
      samplers[i] = await startSampler({ choice: { name, setting, baseline }, mode, keys, size, steps, work })
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, startNext))
  return samplers
}

/** The contenders take turns sample by sample, so that a slow spell of the machine falls on all of them. */
async function runGroup(group: Group, cells: Cells, baseline?: string): Promise<void> {
  const samplers = await startSamplers(group, baseline)
  for (let round = 1; round <= group.rounds; round++) {
    process.stderr.write('.')
    for (const name of group.work.filter((name) => name !== 'memory' || round === group.rounds)) {
      for (const [i, { contender, work }] of group.entrants.entries()) {
        if (!work.includes(name)) continue
        for (const [figure, value] of Object.entries(await samplers[i].sample(name))) {
          const cell = cellName(group.keys, group.size, figure)
          cells[cell] ??= {}
          cells[cell][contender] ??= []
          cells[cell][contender].push(Number(value.toPrecision(4)))
        }
      }
    }
  }
  await Promise.all(samplers.map((sampler) => sampler.stop()))
}

function describeMachine(): Machine {
  const versionOf = (name: string): string =>
    JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version
  const peers = ['sorted-btree', 'sorted-containers', '@js-sdsl/ordered-map', 'avl', PERSISTENT]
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

async function main(plan: Plan): Promise<void> {
  const groups = listGroups(plan)
  const result: Result = { machine: describeMachine(), minutes: 0, cells: { alone: {}, mixed: {} }, core: [] }
  function save(): void {
    result.minutes = Math.ceil(process.uptime() / 60)
    if (plan.out) writeResult(plan.out, result)
  }
  for (const [i, group] of groups.entries()) {
    const start = process.uptime()
    process.stderr.write(`[${i + 1}/${groups.length}] ${group.keys} keys, ${group.size} entries, ${group.mode} `)
    await runGroup(group, result.cells[group.mode], plan.baseline)
    process.stderr.write(` ${(process.uptime() - start).toFixed(1)} s\n`)
    save()
  }
  printResult(result, plan.contenders)
  if (plan.work.includes('core')) result.core = await measureCore(plan.full ? [1e6, 1e7] : [1e6, 1e7, 1e8])
  save()
}

let plan: Plan | undefined
try {
  plan = readPlan()
} catch (error) {
  console.error(`${(error as Error).message}\n`)
  process.exitCode = 2
}
if (plan) await main(plan)
else console.log(USAGE)
