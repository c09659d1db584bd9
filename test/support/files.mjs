// Standing between avlmap/storage and the file system.
import fs from 'node:fs/promises'

/**
 * Has every request that changes or syncs a file go through `intercept(name, perform, arguments, file)`. Gives the function that
 * ends that.
 */
export async function interceptFiles(intercept) {
  const originals = { open: fs.open, rename: fs.rename }
  fs.rename = (...given) => intercept('rename', () => originals.rename(...given), given)
  fs.open = async (...given) => {
    const file = await intercept('open', () => originals.open(...given), given)
    for (const name of ['chmod', 'writeFile', 'sync', 'close']) {
      const original = file[name].bind(file)
      file[name] = (...given) => intercept(name, () => original(...given), given, file)
    }
    return file
  }
  return () => Object.assign(fs, originals)
}

/** The same, for as long as `action` takes. */
export async function intercepting(intercept, action) {
  const restore = await interceptFiles(intercept)
  try {
    return await action()
  } finally {
    restore()
  }
}
