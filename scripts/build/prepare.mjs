// The `prepare` script, which npm runs in a clone and in any folder that it installs. It builds where it can.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { root, run } from '../run.mjs'

async function missingTools() {
  const missing = ['typescript', 'prebuildify'].filter((name) => !existsSync(join(root, 'node_modules', name)))
  // rolldown's native part is an optional dependency, so only loading it tells.
  await import('rolldown').catch(() => missing.push('rolldown'))
  return missing
}

// An unpacked tarball has no src/, and is already built.
if (existsSync(join(root, 'src'))) {
  const missing = await missingTools()
  if (missing.length === 0) {
    run(process.execPath, [join(root, 'scripts/build/all.mjs'), '--optional'])
  } else {
    console.error(
      `avlmap was not built, because it lacks ${missing.join(', ')}. ` +
        `Run "npm ci --include=dev --include=optional" in ${root}.`,
    )
    // An install can do without the build, but a tarball cannot.
    if (['pack', 'publish'].includes(process.env.npm_command)) process.exitCode = 1
  }
}
