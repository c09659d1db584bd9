// The C core alone against std::map: builds core.cc and runs it. The largest size needs 9 GB for std::map.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { compileCore, workFolder } from '../scripts/c-build.mjs'
import { root } from '../scripts/run.mjs'

export function measureCore() {
  const folder = workFolder('bench')
  const program = join(folder, 'core')
  const objects = compileCore(folder, process.env.CC ?? 'cc', ['-O3'])
  execFileSync(process.env.CXX ?? 'c++', ['-O3', join(root, 'bench/core.cc'), ...objects, '-o', program])
  return [1e6, 1e7, 1e8].map((count) => {
    const seconds = (name) => Number(execFileSync(program, [name, count], { encoding: 'utf8' }))
    const row = { count, avlmap: seconds('avlmap'), stdMap: seconds('std::map') }
    console.log(`${count} ascending strings in C: avlmap ${row.avlmap} s, std::map ${row.stdMap} s`)
    return row
  })
}
