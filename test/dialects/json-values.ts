import fc from 'fast-check'
import { type JsonValue, numberFrom, objectFrom } from '../../src/dialects/json/value.ts'

const key = fc.oneof(fc.constantFrom('a', 'b', '2', '10', '__proto__', 'constructor'), fc.string({ maxLength: 3 }))
const number = fc.oneof(
  fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,8})?([eE][+-]?\d{1,2})?$/).map(numberFrom),
  fc.nat(3),
)

/** Documents full of what a careless parser loses: number spellings, integer keys and prototype names. */
export const jsonValue: fc.Arbitrary<JsonValue> = fc.letrec<{ value: JsonValue }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(number, fc.string({ unit: 'binary', maxLength: 4 }), fc.constantFrom(null, true, false, '\\', '"1":')),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(objectFrom),
  ),
})).value

/** Text glued together from pieces of a language, most of it invalid. */
export function soupOf(...pieces: string[]): fc.Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((parts) => parts.join(''))
}

export function nested(levels: number, innermost = '1'): string {
  return '{"a":['.repeat(levels / 2) + innermost + ']}'.repeat(levels / 2)
}
