// The two charts of the performance page, as SVG.
import { format } from './figures.mjs'

const COLOURS = { native: '#0b63ce', ts: '#8fbcf2' }
const PEER_COLOUR = '#9aa3ad'

function svg(width, height, title, parts) {
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="12">`
  const heading = text(12, 22, title, 'font-size="15" font-weight="600"')
  return `${[open, `<title>${title}</title>`, rect(0, 0, width, height, '#fff'), heading, ...parts, '</svg>'].join('\n')}\n`
}

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`
const rect = (x, y, width, height, fill) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`

/** `rows` have a title and panels; a panel has a title and `bars` of [contender, label, figure]. */
export function barChart(title, rows) {
  const [left, panelWidth, barWidth, line] = [132, 182, 125, 19]
  const rowHeight = rows[0].panels[0].bars.length * line + 42
  const parts = rows.flatMap((row, r) => {
    const top = 56 + r * rowHeight
    const labels = row.panels[0].bars.map(([, label], i) =>
      text(left - 8, top + 21 + i * line, label, 'text-anchor="end"'),
    )
    const panels = row.panels.flatMap((panel, p) => {
      const x = left + p * panelWidth
      const longest = Math.max(...panel.bars.map(([, , figure]) => figure))
      const bars = panel.bars.flatMap(([contender, , figure], i) => {
        const width = Math.round((figure / longest) * barWidth)
        const y = top + 10 + i * line
        return [rect(x, y, width, 14, COLOURS[contender] ?? PEER_COLOUR), text(x + width + 5, y + 11, format(figure))]
      })
      return [text(x, top, panel.title, 'font-weight="600"'), ...bars]
    })
    return [text(left - 8, top, row.title, 'text-anchor="end" font-weight="600"'), ...labels, ...panels]
  })
  return svg(left + rows[0].panels.length * panelWidth, 34 + rows.length * rowHeight, title, parts)
}

/** Blue above 1 and orange below, deepest at 4 times either way. */
function shade(ratio) {
  const depth = Math.min(1, Math.abs(Math.log2(ratio)) / 2)
  const deepest = ratio >= 1 ? [74, 149, 240] : [240, 140, 50]
  return `rgb(${deepest.map((channel) => Math.round(255 + (channel - 255) * depth))})`
}

/** `groups` have a title and `columns`; a column has a title and one ratio, or none, for each of `rows`. */
export function heatMap(title, rows, groups) {
  const [left, top, width, height, gap] = [128, 76, 37, 22, 9]
  const groupWidth = groups[0].columns.length * width + gap
  const centred = 'text-anchor="middle"'
  const parts = groups.flatMap((group, g) => [
    text(left + g * groupWidth + (groupWidth - gap) / 2, top - 26, group.title, `${centred} font-weight="600"`),
    ...group.columns.flatMap((column, c) => {
      const x = left + g * groupWidth + c * width
      const cells = column.ratios.flatMap((ratio, r) => {
        if (ratio === undefined) return []
        const y = top + r * height
        const label = ratio.toFixed(ratio < 1 ? 2 : 1)
        return [rect(x, y, width - 1, height - 1, shade(ratio)), text(x + width / 2, y + 15, label, centred)]
      })
      return [text(x + width / 2, top - 8, column.title, centred), ...cells]
    }),
  ])
  const labels = rows.map((row, r) => text(left - 8, top + r * height + 15, row, 'text-anchor="end"'))
  return svg(left + groups.length * groupWidth, top + rows.length * height + 10, title, [...labels, ...parts])
}
