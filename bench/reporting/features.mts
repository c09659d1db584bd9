// The parts of the performance page for the work that brings its own keys: very large maps, totals and storage.
import { BEST, bestPeer, commas, figure, milliseconds, ratio, showFigure, showRatio } from './figures.mts'
import { BUSY_SAVES, MILLION, type Result, SAVED_MAPS, SMALL, TOTALS, VAST_MAPS } from './result.mts'
import { cellOf, meanOver, OWN_TS, span, table } from './tables.mts'

export function vastParts(result: Result): Record<string, string> {
  const names = Object.keys(VAST_MAPS)
  const of = (name: string, work: string, contender: string): number =>
    Number(figure(cellOf(result, name, work), contender))
  const timed = names.map((name) => ['set', 'get', 'scan'].map((work) => cellOf(result, name, work)))
  const pauses = (contender: string): string =>
    span(
      names.map((name) => of(name, 'collection', contender)),
      milliseconds,
    )
  return {
    vast: table(
      ['', 'avlmap', OWN_TS, 'sorted-btree', 'sorted-containers', 'avlmap, in ns', 'The better peer', OWN_TS],
      [...names, 'members'].map((name, i) => [
        VAST_MAPS[name]?.title ?? '12 letters by score: `AvlPriorityMap`, or a `Map` beside the peer',
        ...['default', 'ts', 'sorted-btree', 'sorted-containers'].map((one) => {
          const [resident, heap] = ['resident', 'heap'].map((work) => of(name, work, one).toFixed(1))
          return `${resident}/${heap} B; ${milliseconds(of(name, 'collection', one))} ms`
        }),
        timed[i]?.map((cell) => showFigure(figure(cell, 'default'))).join('/') ?? '–',
        ...[BEST, 'ts'].map((other) => timed[i]?.map((cell) => showRatio(ratio(cell, other))).join('/') ?? '–'),
      ]),
    ),
    vastShare: span(
      names.map((name) => of(name, 'resident', 'default') / of(name, 'resident', BEST)),
      (share) => `${Math.round(100 * share)}%`,
    ),
    vastPause: `${pauses('default')} ms, against ${pauses(BEST)} ms`,
    vastRatios: `${showRatio(meanOver(timed.flat(), BEST))} times as fast as the better peer, and ${showRatio(meanOver(timed.flat(), 'ts'))} times as fast as avlmap without its addon`,
  }
}

export function totalsParts(result: Result): Record<string, string> {
  const row = (size: number): string[] => {
    const of = (work: string): number => Number(figure(cellOf(result, 'totals', work, size), 'default'))
    const depth = cellOf(result, 'depth', 'depth', size)
    return [
      commas(size),
      ...Object.entries(TOTALS).map(
        ([work, plain]) => `${showFigure(of(work))} ns, ${showRatio(of(work) / of(plain))}`,
      ),
      showFigure(of('bytes')),
      `${showFigure(figure(depth, 'default'))} ns, **${showRatio(ratio(depth, BEST))}** (${bestPeer(depth)})`,
    ]
  }
  const head = [
    'Entries',
    'A write',
    '`sum`, over `count`',
    '`max`, over `count`',
    '`at`',
    'Bytes an entry',
    'Order book with depth',
  ]
  return { totals: table(head, [SMALL, MILLION].map(row)) }
}

export function storageParts(result: Result): Record<string, string> {
  const rows = Object.entries(SAVED_MAPS).map(([name, { title }]) => {
    const of = (work: string): number => Number(figure(cellOf(result, name, work), 'default'))
    const { size, samples } = cellOf(result, name, 'turn')
    return [
      title,
      ...['save', 'load'].map(
        (work) => `${milliseconds(size * of(work))} ms, ${showRatio(of(`${work}Json`) / of(work))}`,
      ),
      `${milliseconds(Math.max(...samples.default.flat()))} ms`,
      `${showFigure(of('bytes'))}, against ${showFigure(of('jsonBytes'))}`,
    ]
  })
  return { storage: table(['', '`save`', '`load`', 'Longest turn', 'Bytes an entry'], rows) }
}

export function busyParts(result: Result): Record<string, string> {
  const rows = Object.entries(BUSY_SAVES).map(([name, { collection, size, writes }]) => {
    const samples = (work: string): number[] => cellOf(result, name, work).samples.default.flat()
    return [
      `\`${collection}\` of ${size / 1e6} million`,
      commas(writes),
      `${span(samples('elapsed'), (nanoseconds) => (nanoseconds / 1e9).toFixed(1))} s`,
      `${span(samples('turn'), milliseconds)} ms`,
      `${span(samples('peakHeap'), (bytes) => commas(Math.round(bytes / 1e6)))} MB`,
      `${samples('sealed').filter(Boolean).length} of ${samples('sealed').length}`,
    ]
  })
  return { busy: table(['', 'Writes a turn', '`save`', 'Longest turn', 'Peak heap', 'Sealed'], rows) }
}
