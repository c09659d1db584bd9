// A tally that outlives its process: it starts from its file, if there is one, and saves a checkpoint while it counts.
// Run it twice with: npm run example examples/restart.mts tally.avl ant bee ant
import { AvlMap } from 'avlmap'
import { load, save } from 'avlmap/storage'

const [file, ...words] = process.argv.slice(2)

async function open(): Promise<AvlMap<string, number>> {
  try {
    return await load(AvlMap<string, number>, file)
  } catch (error) {
    // Start empty only if there is no file. Otherwise the next checkpoint would replace one that may yet be rescued.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return new AvlMap()
    throw error
  }
}

if (file === undefined) {
  console.error('Usage: npm run example examples/restart.mts <file> [words to count]')
  process.exit(2)
}

const tally = await open()
console.log('found', [...tally])

// A server would do this on a timer. The checkpoint holds the map as it is now, whatever is written meanwhile.
const checkpoint = save(tally, file)
for (const word of words) tally.update(word, (count = 0) => count + 1)
await checkpoint

// And this when it is told to stop. Had it crashed instead, the words since the checkpoint would be gone.
await save(tally, file)
console.log('saved', [...tally])
