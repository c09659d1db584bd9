// The C core alone against std::map: builds insert.cc and runs it. 100 million keys need 9 GB for std::map.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { importFrom, root } from '../project.mts'
import type { CoreRow } from '../reporting/result.mts'

export async function measureCore(counts: number[]): Promise<CoreRow[]> {
  const { compileCore, workFolder } = await importFrom<typeof import('../../scripts/build/c-build.mjs')>(
    root,
    'scripts/build/c-build.mjs',
  )
  const folder = workFolder('bench')
  const program = join(folder, 'core')
  const objects = compileCore(folder, process.env.CC ?? 'cc', ['-O3'])
  execFileSync(process.env.CXX ?? 'c++', ['-O3', join(root, 'bench/core/insert.cc'), ...objects, '-o', program])
  return counts.map((count) => {
    const seconds = (name: string): number => Number(execFileSync(program, [name, String(count)], { encoding: 'utf8' }))
    const row = { count, avlmap: seconds('avlmap'), stdMap: seconds('std::map') }
    console.log(`${count} ascending strings in C: avlmap ${row.avlmap} s, std::map ${row.stdMap} s`)
    return row
  })
}
