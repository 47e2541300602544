import { FIRM, type Slot, STATE_HEIGHT, yOf } from './layers.ts'

const CORNER = 16
/** Of a straight piece at a state, on which the head of an arrow sits square. */
const STEM = 7
/** How far above and below its centre an arrow runs straight through a slot between states. */
const PASSAGE = 6

/** Where an arrow meets a state. */
interface Port {
  x: number
  y: number
  isOnSide: boolean
}

/** The SVG path of an arrow through its slots, the first and last of which are states. */
export function pathThrough(stops: Slot[], all: Slot[]): string {
  const [from, first] = stops as [Slot, Slot]
  const [last, to] = stops.slice(-2) as [Slot, Slot]
  const step = first.layer - from.layer
  const [start, end] = [portOf(from, first, all), portOf(to, last, all)]
  const reachOf = ({ layer }: Slot): number => step * (layer % 2 === 0 ? STATE_HEIGHT / 2 : PASSAGE)

  let path = `M${start.x} ${start.y}`
  let at: { x: number; y: number } = start
  if (start.isOnSide) {
    at = { x: first.x, y: start.y + step * CORNER }
    path += `H${first.x - Math.sign(first.x - start.x) * CORNER}Q${first.x} ${start.y} ${at.x} ${at.y}`
  }
  const curveTo = (x: number, y: number): string => `C${at.x} ${(at.y + y) / 2} ${x} ${(at.y + y) / 2} ${x} ${y}`
  for (const slot of stops.slice(1, -1)) {
    path += `${curveTo(slot.x, yOf(slot) - reachOf(slot))}V${yOf(slot) + reachOf(slot)}`
    at = { x: slot.x, y: yOf(slot) + reachOf(slot) }
  }
  if (!end.isOnSide) return `${path}${curveTo(end.x, end.y - step * STEM)}V${end.y}`
  const corner = `Q${at.x} ${end.y} ${at.x + Math.sign(end.x - at.x) * CORNER} ${end.y}`
  return `${path}V${end.y - step * CORNER}${corner}H${end.x}`
}

/** Arrows meet a state in the order of their places, so that they do not cross there. */
function portOf(state: Slot, neighbour: Slot, all: Slot[]): Port {
  const sideOf = ({ x }: Slot): number => Math.sign(Math.round((x - state.x) / 4))
  const side = sideOf(neighbour)
  const isOnSide = comesFromSide(state, neighbour, all)
  const alike = (slots: Slot[]): Slot[] =>
    slots
      .filter((other) => sideOf(other) === side && comesFromSide(state, other, all) === isOnSide)
      .sort((a, b) => side * (a.x - b.x))
  const shareAmong = (slots: Slot[]): number => (slots.indexOf(neighbour) + 1) / (slots.length + 1)
  if (isOnSide) {
    const share = shareAmong([...alike(state.above), ...alike(state.below).reverse()])
    return { x: state.x + side * state.left, y: yOf(state) + (share - 0.5) * STATE_HEIGHT, isOnSide }
  }
  const step = neighbour.layer - state.layer
  const share = shareAmong(alike(step > 0 ? state.below : state.above))
  return { x: state.x + side * share * (state.left - 6), y: yOf(state) + (step * STATE_HEIGHT) / 2, isOnSide }
}

/** An arrow that goes far runs beside the states, and turns in to one if nothing is in the way. */
function comesFromSide(state: Slot, neighbour: Slot, all: Slot[]): boolean {
  const hasLoop = state.right > state.left
  if (neighbour.weight === FIRM || (hasLoop && neighbour.x > state.x)) return false
  const [left, right] = [Math.min(state.x, neighbour.x), Math.max(state.x, neighbour.x)]
  const isInTheWay = (other: Slot): boolean =>
    other !== state &&
    other.layer === state.layer &&
    other.x + other.right > left - 1 &&
    other.x - other.left < right + 1
  return right - left > state.left + CORNER + STEM && !all.some(isInTheWay)
}
