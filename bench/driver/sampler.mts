// The driver's end of one worker process.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import type { Job } from '../worker/main.mts'
import type { Sample } from '../worker/timing.mts'

export interface Sampler {
  sample(work: string): Promise<Sample>
  stop(): Promise<void>
}

/** Starts a contender's process and waits until it has warmed up. It then sleeps except while it takes a sample. */
export async function startSampler(job: Job): Promise<Sampler> {
  const child = fork(new URL('../worker/main.mjs', import.meta.url), [JSON.stringify(job)], {
    execArgv: ['--expose-gc', '--max-old-space-size=8192'],
    env: { ...process.env, AVLMAP_BACKEND: undefined },
  })
  const abort = (): never => {
    console.error(`\n${job.choice.name} failed in ${job.keys}/${job.size}/${job.work}`)
    process.exit(1)
  }
  child.on('exit', abort)
  await once(child, 'message')
  return {
    async sample(work) {
      child.send(work)
      return (await once(child, 'message'))[0]
    },
    async stop() {
      child.off('exit', abort).kill()
      await once(child, 'exit')
    },
  }
}
