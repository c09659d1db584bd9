// The `postpack` script: takes `prepare` out of the tarball's package.json. A git URL needs that script. In a tarball
// it does nothing, yet npm warns of it, and refuses it under --strict-allow-scripts.
//
// It changes the tarball, because a package.json that was changed for packing would stay so if packing failed.
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { root } from '../run.mjs'

const BLOCK = 512
/** Where the fields of a tar header start and end. */
const NAME = [0, 100]
const SIZE = [124, 136]
const CHECKSUM = [148, 156]

const padded = (size) => Math.ceil(size / BLOCK) * BLOCK
const textOf = (header, field) => header.toString('latin1', ...field).split('\0')[0]

function setNumber(header, [start, end], number) {
  header.write(`${number.toString(8).padStart(end - start - 2, '0')} \0`, start, 'latin1')
}

/** A copy of the archive in which the text of the file `name` has been through `change`. */
function withFileChanged(tar, name, change) {
  for (let at = 0; at < tar.length; ) {
    const start = at + BLOCK
    const header = Buffer.from(tar.subarray(at, start))
    const size = Number.parseInt(textOf(header, SIZE), 8)
    if (textOf(header, NAME) === name) {
      const body = Buffer.from(change(tar.toString('utf8', start, start + size)))
      setNumber(header, SIZE, body.length)
      // The checksum counts its own field as spaces.
      const sum = header.fill(' ', ...CHECKSUM).reduce((total, byte) => total + byte, 0)
      setNumber(header, CHECKSUM, sum)
      const padding = Buffer.alloc(padded(body.length) - body.length)
      return Buffer.concat([tar.subarray(0, at), header, body, padding, tar.subarray(start + padded(size))])
    }
    at = start + padded(size)
  }
  throw new Error(`The tarball has no ${name}.`)
}

function withoutPrepare(text) {
  const manifest = JSON.parse(text)
  delete manifest.scripts.prepare
  return `${JSON.stringify(manifest, null, 2)}\n`
}

const { npm_command, npm_execpath = '', INIT_CWD } = process.env
const setting = (name) => process.env[`npm_config_${name}`] ?? process.env[`NPM_CONFIG_${name.toUpperCase()}`]
const { name, version, scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

// `npm publish` and a dry run write no file, and other package managers put theirs elsewhere.
const isNpmPack = npm_command === 'pack' && basename(npm_execpath) === 'npm-cli.js'
const isDryRun = ![undefined, '', 'false'].includes(setting('dry_run'))

if (isNpmPack && !isDryRun && scripts.prepare) {
  const path = resolve(INIT_CWD, setting('pack_destination') ?? '.', `${name}-${version}.tgz`)
  const tar = withFileChanged(gunzipSync(readFileSync(path)), 'package/package.json', withoutPrepare)
  const tarball = gzipSync(tar, { level: 9 })
  writeFileSync(path, tarball)
  // Not on stdout, where `npm pack --json` has its report.
  console.error(
    `avlmap: took the prepare script out of ${basename(path)}. The checksums that npm prints are from before that.\n` +
      `Its integrity is sha512-${createHash('sha512').update(tarball).digest('base64')}`,
  )
}
