// A leaderboard: tuple keys that break ties, a player's rank, and the page around a player.
import { AvlSet } from 'avlmap'

class Leaderboard {
  scores = new Map()
  // The score is negated so that the highest comes first. Equal scores order by name.
  board = new AvlSet()

  record(name, score) {
    if (this.scores.has(name)) this.board.delete([-this.scores.get(name), name])
    this.scores.set(name, score)
    this.board.add([-score, name])
  }

  /** Equal scores share a rank: a tuple comes before every longer one that starts with it. */
  rank(name) {
    return this.board.rank([-this.scores.get(name)]) + 1
  }

  /** The player, with up to `reach` others on each side. */
  around(name, reach) {
    const position = this.board.rank([-this.scores.get(name), name])
    const offset = Math.max(0, position - reach)
    const page = this.board.keys({ offset, limit: position + reach + 1 - offset })
    return Array.from(page, ([negated, player]) => `${this.rank(player)}. ${player} ${-negated}`)
  }
}

const game = new Leaderboard()
for (const [name, score] of Object.entries({ fox: 70, owl: 95, elk: 80, ant: 80, yak: 40, bee: 60 }))
  game.record(name, score)
console.log('elk is ranked', game.rank('elk'))
game.record('yak', 85)
console.log(game.around('elk', 2).join('\n'))
