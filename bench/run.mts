// Runs the benchmark. driver/ plans a run and has the processes of worker/ take turns. Those time applications/ and
// operations/ over the adapters in contenders/, and reporting/ turns the samples into tables.
import { readFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { join } from 'node:path'
import { LMDB, PEERS } from './contenders/names.mts'
import { measureCore } from './core/measure.mts'
import { type Group, listGroups } from './driver/grid.mts'
import { type Plan, readPlan, USAGE } from './driver/plan.mts'
import { controlledIn, listEntrants, measureGroup } from './driver/turns.mts'
import { root } from './project.mts'
import { printResult } from './reporting/print.mts'
import { type Result, writeResult } from './reporting/result.mts'
import { installLmdb, LMDB_VERSION } from './sessions/lmdb.mts'

function emptyResult(plan: Plan): Result {
  const versionOf = (peer: string): string => {
    const folder = peer === 'js-sdsl' ? '@js-sdsl/ordered-map' : peer
    return JSON.parse(readFileSync(join(root, 'node_modules', folder, 'package.json'), 'utf8')).version
  }
  const hardware = `${cpus().length} cores of an ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`
  return {
    machine: `${hardware}, ${process.platform}-${process.arch}, Node.js ${process.versions.node}`,
    date: new Date().toISOString().slice(0, 10),
    peers: Object.fromEntries(PEERS.map((peer) => [peer, versionOf(peer)])),
    ...{ minutes: 0, controlled: controlledIn(plan), cells: [], core: [] },
  }
}

/** Roughly the seconds that one process of a group takes. The time left is scaled by how far out this has been. */
const costOf = ({ size, work, rounds }: Group): number =>
  0.1 + 1.4e-6 * size + work.length * (rounds + 2) * (0.015 + 4e-8 * size)

async function main(plan: Plan): Promise<void> {
  const groups = listGroups(plan).filter((group) => listEntrants(group, plan).length > 0)
  const costs = groups.map((group) => costOf(group) * listEntrants(group, plan).length)
  const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0)
  const result = emptyResult(plan)
  if (plan.contenders.includes(LMDB)) {
    await installLmdb()
    result.peers[LMDB] = LMDB_VERSION
  }
  function save(): void {
    result.minutes = Math.ceil(process.uptime() / 60)
    if (plan.out) writeResult(plan.out, result)
  }
  for (const [i, group] of groups.entries()) {
    const start = process.uptime()
    const left = (sum(costs.slice(i)) * (start + 30)) / (sum(costs.slice(0, i)) + 30)
    const title = `${group.keys}/${group.size}/${group.work.length > 1 ? '*' : group.work}, ${group.mode}`
    process.stderr.write(`[${i + 1}/${groups.length}, about ${Math.ceil(left)} s left] ${title} `)
    result.cells.push(...(await measureGroup(group, listEntrants(group, plan))))
    process.stderr.write(` ${(process.uptime() - start).toFixed(1)} s\n`)
    save()
  }
  printResult(result)
  if (plan.work?.includes('core')) result.core = await measureCore(plan.sizes ?? [1e6, 1e7, 1e8])
  else if (groups.length === 0) console.log('These options leave nothing to measure.')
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
