import { expect, test } from 'vitest'
import { node } from '../support/processes.mjs'

// Such a change has V8 discard the code that makes the object, and what it compiles next can be several times as slow.
test.each(['native', 'ts'])(
  '%s: no field changes from small integers to doubles when timestamps follow integers',
  async (backend) => {
    const program = 'test/process/programs/integers-first.mjs'
    const trace = await node(['--trace-generalization', program], { env: { AVLMAP_BACKEND: backend } })
    const changes = trace.matchAll(/^\[generalizing\](\w+):s\{.*?\}->d\{.* at (?!node:)\S+\]$/gm)
    expect(Array.from(changes, ([, field]) => field)).toEqual(['isControl'])
  },
)
