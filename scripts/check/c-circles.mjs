// The files of csrc/ must depend on each other one way. A source and its header count as one, unless that is public.
import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const unit = (path) => (/csrc.priorities\.h$/.test(path) ? path : path.replace(/\.\w+$/, ''))

/** Pairs of a file and one that it includes. */
export function includes(files) {
  return files.flatMap((file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(/^#include "(.+)"/gm), ([, name]) => [
      file,
      join(dirname(file), name),
    ]),
  )
}

/** Pairs of an object file and one that it calls. Calls through the public header show only here. */
export function calls(objects) {
  const symbols = (object, kind) =>
    execFileSync('nm', ['-g', '-j', kind, object], { encoding: 'utf8' }).match(/\S+/g) ?? []
  const owners = new Map(objects.flatMap((object) => symbols(object, '--defined-only').map((name) => [name, object])))
  return objects.flatMap((object) => symbols(object, '-u').map((name) => [object, owners.get(name) ?? object]))
}

export function checkNoCircle(pairs) {
  const input = pairs
    .flat()
    .map((path) => encodeURI(unit(path)))
    .join('\n')
  const { stderr, error } = spawnSync('tsort', { input, encoding: 'utf8' })
  if (error || stderr) throw error ?? new Error(`These files need each other:\n${decodeURI(stderr)}`)
}
