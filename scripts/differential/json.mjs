// JSON as text, so that the spelling of numbers and the order of keys can vary.
import { either, repeated, text, words } from './grammar.mjs'

export const key = words`a b c a b 1`
export const number = words`1 2 0 -1 10 1.0 1.5 1.50 -0.0 1e2 1.0E-5 0.1 12345678901 9007199254740993 0.12345678901234567890`
export const string = either(words`"a" "b" "ab" "1" "1.0" "" "A" "true" "é/€" "\n\"" "😀"`, '"a b"')
export const scalar = either(number, string, words`true false null`)

export const arrayOf = (item) => text`[${repeated(item, 0, 4, ',')}]`
export const objectOf = (member) => text`{${repeated(text`"${key}":${member}`, 0, 4, ',')}}`

/** The key `s` is never one of `key`, so what it holds is known to have no object in it. */
export const row = text`{"a":${scalar},"b":${either(scalar, arrayOf(scalar))},"s":${either(arrayOf(scalar), scalar)}}`
const shallow = either(scalar, arrayOf(scalar), arrayOf(number), objectOf(scalar), row, arrayOf(row))
const value = either(shallow, arrayOf(shallow), objectOf(shallow))

export const object = either(text`{"a":${value},"b":${value}}`, text`{"b":${arrayOf(row)},"a":${row},"c":${value}}`)
export const document = either(object, arrayOf(shallow), objectOf(value), arrayOf(row))
