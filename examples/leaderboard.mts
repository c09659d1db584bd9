// A leaderboard: tuple keys that break ties, a player's rank, and the page around a player.
// Run it with: npm run example examples/leaderboard.mts
import { AvlSet } from 'avlmap'

class Leaderboard {
  readonly #scores = new Map<string, number>()
  // The score is negated so that the highest comes first. Equal scores order by name.
  readonly #board = new AvlSet<[negatedScore: number, name: string]>()

  record(name: string, score: number): void {
    const old = this.#scores.get(name)
    if (old !== undefined) this.#board.delete([-old, name])
    this.#scores.set(name, score)
    this.#board.add([-score, name])
  }

  /** Equal scores share a rank: no name comes before the empty one. */
  rank(name: string): number {
    return this.#board.rank([-this.#scoreOf(name), '']) + 1
  }

  /** The player, with up to `reach` others on each side. */
  around(name: string, reach: number): string[] {
    const position = this.#board.rank([-this.#scoreOf(name), name])
    const offset = Math.max(0, position - reach)
    const page = this.#board.keys({ offset, limit: position + reach + 1 - offset })
    return Array.from(page, ([negated, player]) => `${this.rank(player)}. ${player} ${-negated}`)
  }

  #scoreOf(name: string): number {
    const score = this.#scores.get(name)
    if (score === undefined) throw new Error(`${name} has no score`)
    return score
  }
}

const game = new Leaderboard()
for (const [name, score] of Object.entries({ fox: 70, owl: 95, elk: 80, ant: 80, yak: 40, bee: 60 }))
  game.record(name, score)
console.log('elk is ranked', game.rank('elk'))
game.record('yak', 85)
console.log(game.around('elk', 2).join('\n'))
