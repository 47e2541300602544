import { expect, test } from 'vitest'
import { drawUuid, seededRandom } from '../../src/model/seeded-random.ts'

test.each([
  [0, '00000000-0000-4000-8000-000000000000'],
  [1 - 2 ** -32, 'ffffffff-ffff-4fff-bfff-ffffffffffff'],
])('a UUID keeps its version and variant when every draw is %d', (draw, uuid) => {
  expect(drawUuid(() => draw)).toBe(uuid)
})

test('a seed fixes the UUID, and another seed gives another', () => {
  expect(drawUuid(seededRandom(1))).toBe(drawUuid(seededRandom(1)))
  expect(drawUuid(seededRandom(1))).not.toBe(drawUuid(seededRandom(2)))
})
