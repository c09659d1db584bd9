import { fork } from 'node:child_process'
import { once } from 'node:events'

/** Starts a contender's process. It sleeps except while it is taking a sample. */
export async function startSampler(contender, keys, size, script = new URL('measure.mjs', import.meta.url)) {
  const [name, ...setting] = contender.split(':')
  const child = fork(script, [name, keys, size, ...setting], { execArgv: ['--expose-gc', '--max-old-space-size=8192'] })
  const abort = () => {
    console.error(`\n${contender} failed on ${size} ${keys} keys`)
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
