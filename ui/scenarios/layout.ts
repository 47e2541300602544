import { pathThrough } from './arrow-path.ts'
import { arrange, FIRM, type Slot, STATE_HEIGHT, yOf } from './layers.ts'
import { type Machine, STARTED, type State, type Transition } from './machine.ts'

export const LABEL_HEIGHT = 22
const LOOP_WIDTH = 30
const MARGIN = 36
/** Of the monospaced type that the diagram is set in. */
const LETTER_WIDTH = 7.3
const MAX_LETTERS = 30

/** Text in a box around a centre. */
export interface Box {
  text: string
  x: number
  y: number
  width: number
}

export interface Diagram {
  viewBox: { x: number; y: number; width: number; height: number }
  states: { state: State; box: Box }[]
  arrows: { transition: Transition; path: string; label: Box }[]
}

/**
 * Lays a scenario out from top to bottom. States take the even layers, and the labels of arrows the odd ones, so
 * nothing overlaps. An arrow that leads back is laid out as if it led down, and a loop sits beside its state.
 */
export function layOut(machine: Machine): Diagram {
  const ranks = ranksOf(machine)
  const loops = new Map(machine.transitions.filter(({ from, to }) => from === to).map((loop) => [loop.from, loop]))
  const slots = new Map(
    machine.states.map((state) => {
      const slot = newSlot(2 * (ranks.get(state) as number), stateBox(state).width, FIRM)
      const loop = loops.get(state)
      if (loop) slot.right += LOOP_WIDTH + labelBox(loop).width
      return [state, slot]
    }),
  )
  const slotOf = (state: State): Slot => slots.get(state) as Slot
  const routes = machine.transitions
    .filter(({ from, to }) => from !== to)
    .map((transition) => ({
      transition,
      ...join(slotOf(transition.from), slotOf(transition.to), labelBox(transition)),
    }))
  const threads = routes.map(({ stops }) => stops.slice(1, -1))
  const all = [...slots.values(), ...threads.flat()]
  arrange(all, threads)

  const x = Math.min(...all.map((slot) => slot.x - slot.left)) - MARGIN
  const width = Math.max(...all.map((slot) => slot.x + slot.right)) + MARGIN - x
  const y = -STATE_HEIGHT / 2 - MARGIN
  return {
    viewBox: { x, y, width, height: Math.max(...all.map(yOf)) - 2 * y },
    states: machine.states.map((state) => ({ state, box: placed(stateBox(state), slotOf(state)) })),
    arrows: [
      ...routes.map(({ transition, stops, labelled }) => ({
        transition,
        path: pathThrough(stops, all),
        label: placed(labelBox(transition), labelled),
      })),
      ...[...loops.values()].map((loop) => loopBeside(slotOf(loop.from), loop)),
    ],
  }
}

/** Each state goes below all that lead to it, leaving aside the arrows that close a cycle. */
function ranksOf({ states, transitions }: Machine): Map<State, number> {
  const targetsOf = (state: State): State[] => transitions.filter(({ from }) => from === state).map(({ to }) => to)
  const seen = new Set<State>()
  const order: State[] = []
  const visit = (state: State): void => {
    if (seen.has(state)) return
    seen.add(state)
    targetsOf(state).forEach(visit)
    order.unshift(state)
  }
  states.forEach(visit)

  const ranks = new Map<State, number>()
  const rankOf = (state: State): number => ranks.get(state) ?? 0
  const laterTargetsOf = (state: State): State[] =>
    targetsOf(state).filter((to) => order.indexOf(to) > order.indexOf(state))
  for (const state of order) {
    ranks.set(state, rankOf(state))
    for (const to of laterTargetsOf(state)) ranks.set(to, Math.max(rankOf(to), rankOf(state) + 1))
  }
  // A state that nothing leads to goes just above those that it leads to.
  for (const state of states) {
    const targets = laterTargetsOf(state)
    const isStray = state !== STARTED && !transitions.some(({ from, to }) => to === state && from !== state)
    if (isStray && targets.length > 0) ranks.set(state, Math.min(...targets.map(rankOf)) - 1)
  }
  return ranks
}

/** The slots that an arrow passes through, from one state to the other, and the one among them that holds its label. */
function join(from: Slot, to: Slot, label: Box): { stops: Slot[]; labelled: Slot } {
  const span = Math.abs(to.layer - from.layer)
  const step = Math.sign(to.layer - from.layer)
  const weight = to.layer - from.layer === 2 ? FIRM : 1
  const labelAt = 2 * Math.floor(span / 4)
  const between = Array.from({ length: span - 1 }, (_, at) =>
    newSlot(from.layer + step * (at + 1), at === labelAt ? label.width : 0, weight),
  )
  const stops = [from, ...between, to]
  const downwards = step > 0 ? stops : stops.toReversed()
  downwards.reduce((upper, lower) => {
    upper.below.push(lower)
    lower.above.push(upper)
    return lower
  })
  return { stops, labelled: between[labelAt] as Slot }
}

function loopBeside(slot: Slot, transition: Transition): Diagram['arrows'][number] {
  const [x, y] = [slot.x + slot.left, yOf(slot)]
  const label = labelBox(transition)
  return {
    transition,
    path: `M${x} ${y - 8}h14a8 8 0 0 1 0 16H${x}`,
    label: { ...label, x: x + LOOP_WIDTH + label.width / 2, y },
  }
}

function newSlot(layer: number, width: number, weight: number): Slot {
  return { layer, left: width / 2, right: width / 2, x: 0, weight, above: [], below: [] }
}

function placed(box: Box, slot: Slot): Box {
  return { ...box, x: slot.x, y: yOf(slot) }
}

function stateBox(state: State): Box {
  return boxOf(state ?? 'any state', '', 52)
}

function labelBox({ stubs: [first, ...others] }: Transition): Box {
  return boxOf(`${first?.method} ${first?.url}`, others.length > 0 ? ` +${others.length}` : '', 16)
}

function boxOf(whole: string, suffix: string, padding: number): Box {
  const letters = [...whole]
  const text = (letters.length > MAX_LETTERS ? `${letters.slice(0, MAX_LETTERS - 1).join('')}…` : whole) + suffix
  // East Asian letters and emoji are about twice as wide.
  const wide = text.match(/[\u2e80-\ud7ff\uff00-\uff60]/g)?.length ?? 0
  return { text, x: 0, y: 0, width: Math.ceil((text.length + wide) * LETTER_WIDTH) + padding }
}
