/** Something that takes up room in one layer of a diagram: a state, a label, or a point that an arrow passes through. */
export interface Slot {
  layer: number
  /** How far it reaches to the left and to the right of `x`. */
  left: number
  right: number
  x: number
  /** How hard it holds its place when the layer is crowded. */
  weight: number
  above: Slot[]
  below: Slot[]
}

/** The weight of states, and of arrows between neighbours, which keep their line while arrows that go far give way. */
export const FIRM = 1000
export const STATE_HEIGHT = 38

const LAYER_HEIGHT = 60
const GAP = 22
const SWEEPS = 8

export function yOf({ layer }: Slot): number {
  return layer * LAYER_HEIGHT
}

/**
 * Gives each slot its `x`, near those that it is joined to and clear of the others in its layer.
 * @param threads Runs of slots that belong to one arrow, and are set in a straight line where there is room.
 */
export function arrange(slots: Slot[], threads: Slot[][]): void {
  const layers: Slot[][] = []
  for (const slot of slots) layers[slot.layer] = [...(layers[slot.layer] ?? []), slot]
  const filled = layers.filter(Boolean)
  for (const layer of filled) spread(layer, () => 0)
  for (let sweep = 0; sweep <= SWEEPS; sweep++) {
    const isDown = sweep % 2 === 0
    const wishOf = (slot: Slot): number => meanOf(isDown ? slot.above : slot.below) ?? slot.x
    for (const layer of isDown ? filled : filled.toReversed()) {
      // Sorting by the neighbours' places undoes crossings.
      spread(
        layer.sort((a, b) => Math.round(wishOf(a) - wishOf(b))),
        wishOf,
      )
    }
  }
  for (const thread of threads) straighten(thread, layers)
}

function meanOf(slots: Pick<Slot, 'x' | 'weight'>[]): number | undefined {
  const weight = slots.reduce((sum, slot) => sum + slot.weight, 0)
  return weight > 0 ? slots.reduce((sum, slot) => sum + slot.x * slot.weight, 0) / weight : undefined
}

/** Puts each slot where it wishes to be. Slots that would collide move as one block, to the mean of their wishes. */
function spread(layer: Slot[], wishOf: (slot: Slot) => number): void {
  let edge = 0
  const blocks: { slot: Slot; offset: number; x: number; weight: number }[][] = []
  for (const slot of layer) {
    const offset = edge + slot.left
    edge = offset + slot.right + GAP
    let block = [{ slot, offset, x: wishOf(slot) - offset, weight: slot.weight }]
    while ((meanOf(blocks.at(-1) ?? []) ?? -Infinity) > (meanOf(block) as number))
      block = [...(blocks.pop() ?? []), ...block]
    blocks.push(block)
  }
  for (const block of blocks) for (const { slot, offset } of block) slot.x = (meanOf(block) as number) + offset
}

function straighten(thread: Slot[], layers: Slot[][]): void {
  const fitsAt = (x: number, slot: Slot): boolean =>
    (layers[slot.layer] as Slot[]).every(
      (other) =>
        other === slot ||
        (other.x < slot.x ? x - slot.left - other.x - other.right : other.x - other.left - x - slot.right) > GAP - 1,
    )
  // Best of all is right above a state that nothing else leads to.
  const targets = thread
    .flatMap(({ below }) => below)
    .filter(({ weight, above }) => weight === FIRM && above.length === 1)
  const line = [...targets, ...thread].find(({ x }) => thread.every((slot) => fitsAt(x, slot)))?.x
  for (const slot of thread) slot.x = line ?? slot.x
}
