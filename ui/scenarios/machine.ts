import type { StubRow } from '../server/views.ts'

export const STARTED = 'Started'

/** A state, or undefined for "whatever the state". */
export type State = string | undefined

/** The stubs that answer in one state and leave the scenario in another, or in the same. */
export interface Transition {
  from: State
  to: State
  stubs: StubRow[]
}

export interface Machine {
  /** The scenario's name. */
  id: string
  /** `Started` first, and the rest in the order in which they can be reached. */
  states: State[]
  transitions: Transition[]
}

/** The scenarios that these stubs make up, by name. */
export function machinesOf(stubs: StubRow[]): Machine[] {
  const scenarios = new Map<string, Map<string, Transition>>()
  // Oldest first, which is how they are written down.
  for (const stub of stubs.toReversed()) {
    if (!stub.scenario) continue
    const { name, from, to = from } = stub.scenario
    const transitions = scenarios.get(name) ?? new Map<string, Transition>()
    const key = JSON.stringify([from, to])
    const transition = transitions.get(key) ?? { from, to, stubs: [] }
    transition.stubs.push(stub)
    scenarios.set(name, transitions.set(key, transition))
  }
  return [...scenarios]
    .map(([id, byEnds]) => ({ id, states: statesOf([...byEnds.values()]), transitions: [...byEnds.values()] }))
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }))
}

function statesOf(transitions: Transition[]): State[] {
  const targets = new Map<State, State[]>()
  for (const { from, to } of transitions) targets.set(from, [...(targets.get(from) ?? []), to])
  const reached = new Set<State>([STARTED])
  // A set's iterator also visits what is added on the way.
  for (const state of reached) for (const next of targets.get(state) ?? []) reached.add(next)
  return [...new Set([...reached, ...transitions.flatMap(({ from, to }) => [from, to])])]
}
