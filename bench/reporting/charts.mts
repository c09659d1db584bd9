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
const dot = (x: number, y: number, fill: string): string => `<circle cx="${x}" cy="${y}" r="4.5" fill="${fill}"/>`

const COLOURS = ['#0b63ce', '#d9730d', '#1a8a5a', '#8a4fc7', '#c2255c', '#6b7280', '#111827']
const TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32]

export interface Panel {
  title: string
  /** For each row, the ratio for each series that it has. */
  ratios: (number | undefined)[][]
}

/** Panels side by side on one logarithmic scale, with a dot for each series in each row. */
export function dotChart(title: string, rows: string[], series: string[], panels: Panel[]): string {
  const [left, top, width, pitch, gap] = [120, 62, 380, 41, 36]
  const bottom = top + rows.length * pitch
  const all = panels.flatMap(({ ratios }) => ratios.flat().flatMap((ratio) => ratio ?? []))
  const [low, high] = [Math.min(0.5, ...all) / 1.15, Math.max(2, ...all) * 1.15]

  const plots = panels.flatMap((panel, p) => {
    const start = left + p * (width + gap)
    const xOf = (ratio: number): number => Math.round(start + (width * Math.log(ratio / low)) / Math.log(high / low))
    return [
      text(start, top - 10, panel.title, BOLD),
      ...rows.map((_, r) => rect(start, top + r * pitch, width, pitch - 3, '#f3f5f7')),
      ...TICKS.filter((tick) => tick > low && tick < high).flatMap((tick) => [
        rect(xOf(tick), top, 1, bottom - top, tick === 1 ? '#333' : '#d5d9de'),
        text(xOf(tick), bottom + 16, `${tick}×`, CENTRED),
      ]),
      ...panel.ratios.flatMap((row, r) =>
        row.flatMap((ratio, s) => (ratio ? dot(xOf(ratio), top + r * pitch + 7 + 4 * s, COLOURS[s]) : [])),
      ),
    ]
  })
  const labels = rows.map((row, r) => text(left - 8, top + r * pitch + 23, row, RIGHT))
  const legend = series.flatMap((name, s) => {
    const x = left + 34 * s + 6 * series.slice(0, s).join('').length
    return [dot(x + 5, bottom + 38, COLOURS[s]), text(x + 14, bottom + 42, name)]
  })
  return svg(left + panels.length * (width + gap), bottom + 56, title, [...labels, ...plots, ...legend])
}

/** Blue above 1 and orange below, deepest at 4 times either way. */
function shade(ratio: number): string {
  const depth = Math.min(1, Math.abs(Math.log2(ratio)) / 2)
  const deepest = ratio >= 1 ? [74, 149, 240] : [240, 140, 50]
  return `rgb(${deepest.map((channel) => Math.round(255 + (channel - 255) * depth))})`
}

/** `ratios` has a row for each of `rows`, with a place for each of `columns`. */
export function heatMap(title: string, rows: string[], columns: string[], ratios: (number | undefined)[][]): string {
  const [left, top, width, height] = [240, 60, 72, 24]
  const cells = ratios.flatMap((row, r) =>
    row.flatMap((ratio, c) => {
      if (ratio === undefined) return []
      const [x, y] = [left + c * width, top + r * height]
      return [rect(x, y, width - 1, height - 1, shade(ratio)), text(x + width / 2, y + 16, ratio.toFixed(2), CENTRED)]
    }),
  )
  const labels = [
    ...rows.map((row, r) => text(left - 8, top + r * height + 16, row, RIGHT)),
    ...columns.map((column, c) => text(left + (c + 0.5) * width, top - 8, column, CENTRED)),
  ]
  return svg(left + columns.length * width + 24, top + rows.length * height + 12, title, [...labels, ...cells])
}
