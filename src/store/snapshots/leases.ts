/** Lending views to snapshots, and closing the epochs of those that are forgotten. */
import type { Epoch, History } from './history.js'
import { View } from './view.js'

/**
 * One for all maps: on Node.js 20, a registry that is collected with a callback pending stops every other in the process.
 * It holds epochs weakly, or a map whose value is its own snapshot could never be freed.
 */
let registry: FinalizationRegistry<WeakRef<Epoch>> | undefined

/** Registering would cost as much as all the rest of a short snapshot, so a view that is given back serves the next. */
const spare: View[] = []
const MOST_SPARE = 1024

function registeredView(): View {
  const view = new View()
  registry ??= new FinalizationRegistry((epoch) => epoch.deref()?.end())
  registry.register(view, new WeakRef(view.epoch))
  return view
}

/** Only a snapshot's store may hold the view. When the collector takes it, its epoch is closed. */
export function takeView(history: History): View {
  const view = spare.pop() ?? registeredView()
  view.open(history)
  return view
}

export function giveBack(view: View): void {
  view.epoch.end()
  if (spare.length < MOST_SPARE) spare.push(view)
}
