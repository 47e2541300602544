import fc from 'fast-check'
import { expect, test } from 'vitest'
import { STATE_HEIGHT } from '../../ui/scenarios/layers.ts'
import { LABEL_HEIGHT, layOut } from '../../ui/scenarios/layout.ts'
import { machinesOf } from '../../ui/scenarios/machine.ts'
import { holds } from '../support/property.ts'

function diagramOf(...steps: (string | undefined)[][]) {
  const stubs = steps.map(([from, to, url = '/a']) => ({ method: 'GET', url, scenario: { name: 's', from, to } }))
  const diagram = layOut(machinesOf(stubs.reverse())[0])
  return { ...diagram, at: (name?: string) => diagram.states.find(({ state }) => state === name).box }
}

test('a chain runs straight down, in whatever order it is written, and so does one that loops back', () => {
  const chain = [
    ['B', 'C'],
    ['Started', 'A'],
    ['A', 'B'],
  ]
  for (const { at } of [diagramOf(...chain), diagramOf(...chain, ['C', 'Started'], ['B'])]) {
    const boxes = ['Started', 'A', 'B', 'C'].map(at)
    expect(boxes.toSorted((a, b) => a.y - b.y)).toEqual(boxes)
    for (const { x } of boxes) expect(Math.abs(x - boxes[0].x)).toBeLessThan(1)
  }
})

test('branches stand side by side, and the state where they meet stands below the longer', () => {
  const { at } = diagramOf(['Started', 'A'], ['Started', 'B'], ['A', 'A2'], ['A2', 'End'], ['B', 'End'])
  expect(at('A').y).toBe(at('B').y)
  expect(Math.sign(at('A').x - at('Started').x)).toBe(-Math.sign(at('B').x - at('Started').x))
  expect(at('End').y).toBeGreaterThan(at('A2').y)
})

test('stubs between the same states share an arrow, and one that needs no state comes from "any state"', () => {
  const { arrows, at } = diagramOf(['Started', 'A'], ['Started', 'A', '/b'], [undefined, 'Started', '/reset'])
  expect(arrows.map(({ label }) => label.text)).toEqual(['GET /a +1', 'GET /reset'])
  expect(at(undefined).text).toBe('any state')
})

test('in any scenario every arrow is drawn, and no state or label overlaps another or leaves the picture', () => {
  const state = fc.constantFrom(undefined, 'Started', 'A', 'B', 'C', 'D', 'a state with a rather long name')
  const steps = fc.array(fc.tuple(state, state, fc.string({ maxLength: 40 })), { minLength: 1, maxLength: 14 })
  holds(
    fc.property(steps, (given) => {
      const { states, arrows, viewBox } = diagramOf(...given)
      const boxes = [
        ...states.map(({ box }) => ({ ...box, height: STATE_HEIGHT })),
        ...arrows.map(({ label }) => ({ ...label, height: LABEL_HEIGHT })),
      ]
      const overlap = (a, b) =>
        Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2
      const isInside = ({ x, y, width }) =>
        x - width / 2 > viewBox.x &&
        x + width / 2 < viewBox.x + viewBox.width &&
        y > viewBox.y &&
        y < viewBox.y + viewBox.height

      expect(arrows.flatMap(({ transition }) => transition.stubs)).toHaveLength(given.length)
      expect(arrows.filter(({ path }) => /NaN|undefined/.test(path))).toEqual([])
      expect(
        boxes.filter((box) => !isInside(box) || boxes.some((other) => other !== box && overlap(box, other))),
      ).toEqual([])
    }),
    500,
  )
})
