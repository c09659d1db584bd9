// What the work that orders by value asks of a contender.
import type { Visit } from './library.mts'

export type Member = string | number

/** Scores are integers below 2²⁶ in size. A member that is given the score that it has keeps its place. */
export interface Ranking {
  get(member: Member): number | undefined
  set(member: Member, score: number): unknown
  delete(member: Member): unknown
  firstScore(): number | undefined
  popFirst(): Member
  rank(member: Member): number
  /** Visits up to ten members, starting five before this one. */
  page(member: Member, visit: Visit<Member>): void
}
