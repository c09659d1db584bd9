// Gives the reader of avlmap/storage files with random damage: npm run fuzz:storage -- [files of each sort]
import { join } from 'node:path'
import { root, run } from '../run.mjs'

const rounds = Number(process.argv[2] ?? 1_000_000)
if (!Number.isInteger(rounds) || rounds < 1000) throw new Error('Give the number of files, 1000 or more')
run(process.execPath, ['scripts/build/all.mjs'])
run(process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run', 'storage-format', '-t', 'random damage'], {
  env: { STORAGE_ROUNDS: String(rounds) },
})
