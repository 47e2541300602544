import { ScalarType } from '@bufbuild/protobuf'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { JsonWriter } from '../../src/plugins/grpc/json/json-writer.ts'
import { printScalar } from '../../src/plugins/grpc/json/print-scalar.ts'
import { holds } from '../support/property.ts'

function printed(type: ScalarType, value: unknown): string {
  const out = new JsonWriter()
  printScalar(out, type, value)
  return out.toString()
}

test('a float is printed with the fewest digits, from two up, that give it back', () => {
  const everyday = fc.integer({ min: -1e9, max: 1e9 }).map((whole) => Math.fround(whole / 1e6))
  holds(
    fc.property(fc.oneof(fc.float({ noNaN: true, noDefaultInfinity: true }), everyday), (float) => {
      const spellings = [2, 3, 4, 5, 6, 7, 8, 9].map((digits) => Number(float.toPrecision(digits)))
      const shortest = spellings.find((short) => Math.fround(short) === float)
      expect(Math.abs(Number(printed(ScalarType.FLOAT, float)) - shortest)).toBe(0)
    }),
    5000,
  )
})

test('any text comes back from its JSON, which is safe to put in HTML', () => {
  const unit = fc.oneof(fc.string({ unit: 'binary', maxLength: 3 }), fc.constantFrom(...'<>&=\'"\\\n\0\x7f\u2028é'))
  holds(
    fc.property(fc.string({ unit, maxLength: 400, size: 'max' }), (text) => {
      const json = printed(ScalarType.STRING, text)
      expect(JSON.parse(json)).toBe(text)
      expect(json).not.toMatch(/[<>&='\u2028\u2029]/)
    }),
  )
})
