import { expect, test } from 'vitest'
import { HeaderList } from '../../src/model/headers.ts'

test('a header that is repeated very often is listed without copying its values again and again', () => {
  const values = Array.from({ length: 300_000 }, (_, n) => `${n}`)

  const listed = new HeaderList(['One', '1', ...values.flatMap((value, n) => [n === 0 ? 'A' : 'a', value])]).toJSON()

  expect(listed).toEqual({ One: '1', A: values })
})
