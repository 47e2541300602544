import fc from 'fast-check'
import { expect, test } from 'vitest'
import { KeyedVisits } from '../../src/dialects/regex/keyed-visits.ts'
import { holds } from '../support/property.ts'

test('a visit is the first unless its instruction, position and watched registers were all seen together', () => {
  const small = fc.integer({ min: 0, max: 7 })
  const visit = fc.tuple(small, small, fc.array(fc.integer({ min: -1, max: 6 }), { minLength: 3, maxLength: 3 }))
  holds(
    fc.property(fc.array(visit, { minLength: 1000, maxLength: 2000 }), (visits) => {
      const [table, seen] = [new KeyedVisits([0, 2]), new Set<string>()]
      const expected = visits.map(([at, position, [a, , c]]) => seen.size < seen.add(`${[at, position, a, c]}`).size)
      expect(visits.map((one) => table.isFirst(...one))).toEqual(expected)
    }),
    5,
  )
})

test('a full table keeps what it has and notes no more, until it is cleared', () => {
  const table = new KeyedVisits([0, 1, 2])
  const isFirst = (position: number) => table.isFirst(0, position, [0, 0, 0])
  for (let position = 0; position < 200_000; position++) isFirst(position)

  expect([isFirst(0), isFirst(199_999)]).toEqual([false, true])
  table.clear()
  expect([isFirst(0), isFirst(0)]).toEqual([true, false])
})
