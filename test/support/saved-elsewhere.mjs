// Saves the fixtures' contents in a folder, as this runtime; or loads all that any runtime has saved there, and prints what
// could not be. Each file comes back equal, or is refused with ERR_AVL_FORMAT.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import process from 'node:process'
import { load, save } from 'avlmap/storage'
import { CONTENTS } from '../fixtures/version-1.mjs'

/** Bun 1.3 serializes a Buffer as a Uint8Array. */
function withoutBuffers(item) {
  if (Array.isArray(item)) return item.map(withoutBuffers)
  return item instanceof Uint8Array ? Uint8Array.from(item) : item
}

const [job, folder, runtime] = process.argv.slice(2)
if (job === 'save') {
  for (const [name, [Class, options, entries]] of Object.entries(CONTENTS)) {
    await save(new Class(entries, options), join(folder, `${runtime}+${name}`)).catch((error) => {
      assert.ok(error.code === 'ERR_AVL_OPTION' && runtime === 'bun 1.3' && /anything/.test(name), error)
      console.log(`${runtime} does not save ${name}: ${error.message}`)
    })
  }
} else {
  const refused = {}
  for (const file of readdirSync(folder)) {
    const [writer, name] = file.split('+')
    const [Class, { sortKey }, entries] = CONTENTS[name]
    try {
      const expected = writer === 'bun 1.3' ? withoutBuffers(entries) : entries
      assert.deepEqual([...(await load(Class, join(folder, file), { sortKey }))], expected, file)
    } catch (error) {
      if (error.code !== 'ERR_AVL_FORMAT') throw error
      // Numbers need no serializer, and Node.js and Deno promise to read what Node.js 20 wrote.
      assert.ok(
        !/numbers|empty/.test(name) && writer !== runtime && (writer !== 'node 20' || /bun/.test(runtime)),
        error,
      )
      refused[writer] = error.message
    }
  }
  console.log(`${runtime} refuses`, refused)
}
