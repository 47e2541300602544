import { types } from 'node:util'
import { toJavaRegex } from '../dialects/regex/from-javascript.ts'
import type { MultiValuePattern, ValuePattern } from '../model/request-pattern.ts'
import { copyJson } from './json-input.ts'

/** What one value must be. A string means `equalTo`, and a RegExp matches wherever its own `test()` would. */
export type ValueInput = string | RegExp | ValuePattern

/** What a header or parameter that may be repeated must be. */
export type MultiValueInput = ValueInput | MultiValuePattern

export function toValuePattern(input: ValueInput): ValuePattern
export function toValuePattern(input: MultiValueInput): MultiValuePattern
export function toValuePattern(input: MultiValueInput): MultiValuePattern {
  if (typeof input === 'string') return equalTo(input)
  if (types.isRegExp(input)) return matching(input)
  if (typeof input === 'object' && input !== null) return copyJson(input)
  throw new TypeError(`Expected a string, a RegExp or a pattern such as containing(text), but got ${String(input)}`)
}

export function toRegexSource(regex: string | RegExp): string {
  return types.isRegExp(regex) ? toJavaRegex(regex) : regex
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('base64')
}

/** Java's DSL takes booleans where ours takes options, and a spread would drop them without a word. */
export function checkedOptions<Options extends object>(options: Options, example: string): Options {
  if (typeof options === 'object') return options
  throw new TypeError(`Options are an object, such as { ${example} }, not ${options}`)
}

/** The value is this text. */
export function equalTo(text: string, options: { caseInsensitive?: boolean } = {}): ValuePattern {
  return { equalTo: text, ...checkedOptions(options, 'caseInsensitive: true') }
}

/** The value is this text, in any case. */
export function equalToIgnoreCase(text: string): ValuePattern {
  return equalTo(text, { caseInsensitive: true })
}

/** The body is these bytes. A string is taken as Base64. */
export function binaryEqualTo(bytes: Uint8Array | string): ValuePattern {
  return { binaryEqualTo: typeof bytes === 'string' ? bytes : toBase64(bytes) }
}

/** The value holds this text. */
export function containing(text: string): ValuePattern {
  return { contains: text }
}

/** The value does not hold this text. */
export function notContaining(text: string): ValuePattern {
  return { doesNotContain: text }
}

/** A RegExp finds something in the value. A string is a Java pattern, which the whole value must match. */
export function matching(regex: string | RegExp): ValuePattern {
  return { matches: toRegexSource(regex) }
}

/** The opposite of `matching`. */
export function notMatching(regex: string | RegExp): ValuePattern {
  return { doesNotMatch: toRegexSource(regex) }
}

/** There is no such value. */
export function absent(): ValuePattern {
  return { absent: true }
}

/** Every one of the patterns holds. */
export function and(...patterns: [ValueInput, ValueInput, ...ValueInput[]]): ValuePattern {
  return { and: toValuePatterns(patterns) }
}

/** At least one of the patterns holds. */
export function or(...patterns: [ValueInput, ValueInput, ...ValueInput[]]): ValuePattern {
  return { or: toValuePatterns(patterns) }
}

/** The pattern does not hold. */
export function not(pattern: ValueInput): ValuePattern {
  return { not: toValuePattern(pattern) }
}

/** A repeated header or parameter has these values, in any order, and no others. */
export function havingExactly(...patterns: [ValueInput, ...ValueInput[]]): MultiValuePattern {
  return { hasExactly: toValuePatterns(patterns) }
}

/** A repeated header or parameter has these values, and perhaps others. */
export function including(...patterns: [ValueInput, ...ValueInput[]]): MultiValuePattern {
  return { includes: toValuePatterns(patterns) }
}

/** A header or parameter is not there at all. */
export function noValues(): MultiValuePattern {
  return absent()
}

function toValuePatterns(inputs: ValueInput[]): ValuePattern[] {
  return inputs.map((input) => toValuePattern(input))
}
