// A leaderboard: rescoring by name, a player's rank, and the page around a player.
// Run it with: npm run example examples/leaderboard.mts
import { AvlPriorityMap } from 'avlmap'

// The highest score comes first. Of equal scores, the one that was reached first does.
const scores = Object.entries({ fox: 70, owl: 95, ant: 80, elk: 80, yak: 40, bee: 60 })
const board = new AvlPriorityMap(scores, { descending: true })

/** Equal scores share a rank. A bound speaks of the map's own order, so `lt` means "comes before". */
function rankOf(score: number): number {
  return board.count({ lt: score }) + 1
}

/** The player, with up to `reach` others on each side. */
function around(name: string, reach: number): string[] {
  const position = board.rank(name)
  if (position === undefined) throw new Error(`${name} has no score`)
  const offset = Math.max(0, position - reach)
  const page = board.entries({ offset, limit: position + reach + 1 - offset })
  return Array.from(page, ([player, score]) => `${rankOf(score)}. ${player} ${score}`)
}

console.log('elk is ranked', rankOf(board.get('elk') ?? 0))
board.update('yak', (score = 0) => score + 45)
console.log(around('elk', 2).join('\n'))
