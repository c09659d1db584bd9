// The two charts of the performance page, as SVG.

const BOLD = 'font-weight="600"'
const CENTRED = 'text-anchor="middle"'
const RIGHT = 'text-anchor="end"'

function svg(width: number, height: number, title: string, parts: string[]): string {
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="12">`
  const heading = text(12, 22, title, 'font-size="15" font-weight="600"')
  return `${[open, `<title>${title}</title>`, rect(0, 0, width, height, '#fff'), heading, ...parts, '</svg>'].join('\n')}\n`
}

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x}" y="${y}" ${attributes}>${content}</text>`
const rect = (x: number, y: number, width: number, height: number, fill: string): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`

export interface Line {
  label: string
  /** One for each size, where it was measured. */
  ratios: (number | undefined)[]
}

const COLOURS = ['#0b63ce', '#d9730d', '#1a8a5a', '#8a4fc7']
const PEER_COLOUR = '#333'
const TICKS = [0.125, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16]

/** Panels side by side, with the same lines in each, on one logarithmic scale. */
export function lineChart(title: string, sizes: string[], panels: { title: string; lines: Line[] }[]): string {
  const [left, top, width, height, gap, inset] = [52, 68, 380, 230, 28, 32]
  const all = panels.flatMap(({ lines }) =>
    lines.flatMap(({ ratios }) => ratios.filter((ratio) => ratio !== undefined)),
  )
  const low = TICKS.findLast((tick) => tick < Math.min(1, ...all)) ?? Math.min(...all)
  const high = TICKS.find((tick) => tick > Math.max(1.5, ...all)) ?? Math.max(...all)
  const yOf = (ratio: number): number => Math.round(top + (height * Math.log(high / ratio)) / Math.log(high / low))
  const ticks = TICKS.filter((tick) => tick >= low && tick <= high)

  const plots = panels.flatMap((panel, p) => {
    const start = left + p * (width + gap)
    const xOf = (i: number): number => Math.round(start + inset + (i * (width - 2 * inset)) / (sizes.length - 1))
    const lines = panel.lines.flatMap(({ ratios }, l) => {
      const points = ratios.flatMap((ratio, i) => (ratio === undefined ? [] : [[xOf(i), yOf(ratio)]]))
      return [
        `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[l]}" stroke-width="2.5"/>`,
        ...points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3.5" fill="${COLOURS[l]}"/>`),
      ]
    })
    return [
      text(start, top - 14, panel.title, BOLD),
      ...ticks.map((tick) => rect(start, yOf(tick), width, 1, tick === 1 ? PEER_COLOUR : '#e3e6ea')),
      ...sizes.map((size, i) => text(xOf(i), top + height + 18, size, CENTRED)),
      text(start + width / 2, top + height + 36, 'entries', `${CENTRED} fill="#555"`),
      ...lines,
    ]
  })
  const labels = [...panels[0].lines.map(({ label }) => label), 'the fastest peer']
  const legend = labels.flatMap((label, l) => {
    const [x, y] = [left + 56 * l + 7 * labels.slice(0, l).join('').length, top + height + 62]
    return [
      l < labels.length - 1 ? rect(x, y - 6, 18, 4, COLOURS[l]) : rect(x, y - 4, 18, 1, PEER_COLOUR),
      text(x + 23, y, label),
    ]
  })
  const scale = ticks.map((tick) => text(left - 8, yOf(tick) + 4, `${tick}×`, RIGHT))
  return svg(left + panels.length * (width + gap), top + height + 78, title, [...scale, ...plots, ...legend])
}

/** Blue above 1 and orange below, deepest at 4 times either way. */
function shade(ratio: number): string {
  const depth = Math.min(1, Math.abs(Math.log2(ratio)) / 2)
  const deepest = ratio >= 1 ? [74, 149, 240] : [240, 140, 50]
  return `rgb(${deepest.map((channel) => Math.round(255 + (channel - 255) * depth))})`
}

export interface Column {
  title: string
  /** One for each row, where it was measured. */
  ratios: (number | undefined)[]
}

export function heatMap(title: string, rows: string[], groups: { title: string; columns: Column[] }[]): string {
  const [left, top, width, height, gap] = [144, 76, 33, 22, 9]
  const groupWidth = groups[0].columns.length * width + gap
  const parts = groups.flatMap((group, g) => [
    text(left + g * groupWidth + (groupWidth - gap) / 2, top - 26, group.title, `${CENTRED} ${BOLD}`),
    ...group.columns.flatMap((column, c) => {
      const x = left + g * groupWidth + c * width
      const cells = column.ratios.flatMap((ratio, r) => {
        if (ratio === undefined) return []
        const y = top + r * height
        const label = ratio.toFixed(ratio < 0.995 ? 2 : ratio < 9.95 ? 1 : 0)
        return [rect(x, y, width - 1, height - 1, shade(ratio)), text(x + width / 2, y + 15, label, CENTRED)]
      })
      return [text(x + width / 2, top - 8, column.title, CENTRED), ...cells]
    }),
  ])
  const labels = rows.map((row, r) => text(left - 8, top + r * height + 15, row, RIGHT))
  return svg(left + groups.length * groupWidth, top + rows.length * height + 10, title, [...labels, ...parts])
}
