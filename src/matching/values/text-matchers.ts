import { compareDecimals, parseDecimal } from '../../dialects/decimal.ts'
import { DialectError } from '../../dialects/dialect-error.ts'
import type { JavaRegex } from '../../dialects/regex/java-regex.ts'
import type { MockRequest, RequestView } from '../../model/request.ts'
import { cachedProbe, type IndexKey } from '../index-key.ts'
import { TextSearch } from './text-search.ts'
import { type Explanation, type Field, type Subject, textMatcher, textOf, type ValueMatcher } from './value-matcher.ts'

/** Up to this length, the eye finds where two texts differ. */
const SHORT_TEXT = 60
const EXCERPT = 30

/** `equalTo`, by far the most common matcher, is a class so that each one costs a single small object. */
export class EqualTo implements ValueMatcher {
  readonly #expected: string
  readonly #ignoresCase: boolean

  constructor(expected: string, ignoresCase = false) {
    this.#expected = ignoresCase ? foldCase(expected) : expected
    this.#ignoresCase = ignoresCase
  }

  matches(subject: Subject | undefined): boolean {
    if (subject === undefined) return false
    const text = textOf(subject)
    return text.length === this.#expected.length && this.#comparable(text) === this.#expected
  }

  keys(field: Field): IndexKey[] {
    const name = (this.#ignoresCase ? 'any case of ' : '') + (field.name ?? field.label)
    const read = (request: MockRequest): string[] => field.read(request).map((one) => this.#comparable(textOf(one)))
    return [{ probe: cachedProbe(name, read, field.costly), value: this.#expected }]
  }

  explain(subject: Subject, matches: boolean): Explanation {
    return matches ? {} : { hint: hintOnText(this.#expected, this.#comparable(textOf(subject))) }
  }

  #comparable(text: string): string {
    return this.#ignoresCase ? foldCase(text) : text
  }
}

/** As Java's `equalsIgnoreCase` sees text: character by character, so that `ß` is not `SS` and the length stays. */
function foldCase(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text.toLowerCase()
  const folded = new Map<string, string>()
  return text.replace(/[A-Z]|\P{ASCII}/gu, (character) => {
    if (!folded.has(character)) {
      const upper = character.toUpperCase()
      folded.set(
        character,
        (upper.length === character.length ? upper : character).toLowerCase().slice(0, character.length),
      )
    }
    return folded.get(character) as string
  })
}

function hintOnText(expected: string, actual: string): string | undefined {
  if (expected.length === actual.length && foldCase(expected) === foldCase(actual)) {
    return 'The texts differ only in case. `caseInsensitive` allows that.'
  }
  if (withPlainSpace(expected) === withPlainSpace(actual)) return 'The texts differ only in white space or line ends.'
  if (Math.min(expected.length, actual.length) <= SHORT_TEXT) return undefined
  let at = 0
  while (at < expected.length && expected[at] === actual[at]) at++
  const [wanted, found] = [expected, actual].map((text) => JSON.stringify(text.slice(at, at + EXCERPT)))
  return `The texts part at character ${at + 1}: expected ${wanted}, found ${found}.`
}

function withPlainSpace(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ').trim()
}

/** Below this many bytes, searching a body again and again is cheap enough. */
const LONG_BODY = 64 * 1024
const BODY_SEARCH: RequestView<TextSearch> = { read: ({ text }) => new TextSearch(text) }

function searchOfLongBody(subject: Subject): TextSearch | undefined {
  return typeof subject !== 'string' && subject.body.length >= LONG_BODY ? subject.view(BODY_SEARCH) : undefined
}

export function containing(part: string): ValueMatcher {
  return {
    requiredPart: part,
    matches: (subject) => subject !== undefined && (searchOfLongBody(subject) ?? textOf(subject)).includes(part),
  }
}

export function matching(regex: JavaRegex): ValueMatcher {
  return {
    matches(subject, _, budget) {
      if (subject === undefined) return false
      const search = searchOfLongBody(subject)
      if (search && !regex.literals.every((literal) => search.mayInclude(literal))) return false
      return regex.matches(textOf(subject), budget)
    },
  }
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/

export function binaryEqualTo(base64: string): ValueMatcher {
  if (!BASE64.test(base64)) throw new DialectError('expected base64 text, such as `aGk=`')
  const expected = Buffer.from(base64, 'base64')
  const bytesOf = (subject: Subject): Buffer => (typeof subject === 'string' ? Buffer.from(subject) : subject.body)
  return {
    matches: (subject = '') => expected.equals(bytesOf(subject)),
    explain: (subject) => ({ actual: bytesOf(subject).toString('base64') }),
  }
}

/** @param holds Gets a negative number if the actual value is the smaller, and 0 if the two are equal. */
export function comparesToNumber(operand: number | string, holds: (order: number) => boolean): ValueMatcher {
  const expected = parseDecimal(String(operand).trim())
  if (!expected) throw new DialectError('expected a number, such as `12` or `"0.5"`')
  return textMatcher((text) => {
    const actual = parseDecimal(text.trim())
    return actual !== undefined && holds(compareDecimals(actual, expected))
  })
}
