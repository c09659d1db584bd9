import { defineConfig } from 'vitest/config'

// The tests run in processes forked from this one. Naming another Node.js here runs them on that, while vitest
// itself, whose native parts are for this platform, stays on this one.
if (process.env.TEST_NODE) process.execPath = process.env.TEST_NODE

process.env.SEED ??= String(Math.floor(Math.random() * 2 ** 31))
console.log(`Random tests use SEED=${process.env.SEED}`)

export default defineConfig({
  test: {
    dir: 'test',
    pool: 'forks',
    reporters: ['minimal'],
    maxWorkers: 2,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    server: { deps: { external: [/\/dist\//] } },
  },
})
