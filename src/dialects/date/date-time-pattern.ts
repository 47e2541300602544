import type { Field } from './fields.ts'
import {
  type Element,
  elementAmong,
  type Letter,
  type NameElement,
  type NumberElement,
  type OffsetElement,
  patternError,
  tokenize,
} from './pattern.ts'

const MAX_DIGITS = 19
const NAME_STYLES = ['short', 'short', 'short', 'long', 'narrow'] as const

const LETTERS: Record<string, Letter> = {
  G: name('era'),
  u: year('year'),
  y: year('yearOfEra'),
  Y: year('weekYear'),
  Q: numberOrName(twoDigits('quarter'), name('quarter')),
  q: numberOrName(twoDigits('quarter'), name('quarter', true)),
  M: numberOrName(twoDigits('month'), name('month')),
  L: numberOrName(twoDigits('month'), name('month', true)),
  w: (count) => number('weekOfYear', count, 2),
  W: (count) => number('weekOfMonth', count, 1),
  d: twoDigits('day'),
  D: (count) => (count === 1 ? number('dayOfYear', 1, MAX_DIGITS, 'signed') : number('dayOfYear', count, 3)),
  F: (count) => (count === 1 ? number('alignedWeekday', 1, MAX_DIGITS, 'signed') : undefined),
  g: (count) => number('julianDay', count, MAX_DIGITS, 'signed'),
  E: name('weekday'),
  e: numberOrName((count) => number('localWeekday', count, count), name('weekday')),
  c: numberOrName((count) => number('localWeekday', count, 1), name('weekday', true)),
  a: (count) => (count === 1 ? name('halfDay')(count) : undefined),
  B: (count) => ([1, 4, 5].includes(count) ? { kind: 'day-period', narrow: count === 5 } : undefined),
  H: twoDigits('hour'),
  k: twoDigits('hour1To24'),
  K: twoDigits('hour0To11'),
  h: twoDigits('hour1To12'),
  m: twoDigits('minute'),
  s: twoDigits('second'),
  S: (count) => number('nano', count, Math.min(count, 9), 'fraction'),
  n: (count) => number('nano', count, MAX_DIGITS),
  A: (count) => number('milliOfDay', count, MAX_DIGITS),
  N: (count) => number('nanoOfDay', count, MAX_DIGITS),
  V: (count) => (count === 2 ? { kind: 'zone-id' } : undefined),
  z: (count) => (count <= 4 ? { kind: 'zone-name', style: count === 4 ? 'long' : 'short' } : undefined),
  v: shortOrLong((long) => ({ kind: 'zone-name', style: long ? 'longGeneric' : 'shortGeneric' })),
  O: shortOrLong((long) => ({ kind: 'gmt-offset', long })),
  X: (count) => offset(count, 'Z'),
  x: (count) => offset(count),
  Z: (count) => (count < 4 ? offset(2) : count === 4 ? { kind: 'gmt-offset', long: true } : offset(count, 'Z')),
}

/** Reads a pattern of Java's `DateTimeFormatter`. */
export function readDateTimePattern(pattern: string): Element[] {
  const whole: Element[] = []
  const enclosing: Element[][] = []
  let section = whole
  const tokens = tokenize(pattern, '[]{}#').values()
  for (const token of tokens) {
    if ('text' in token) section.push({ kind: 'literal', text: token.text })
    else if (token.letter === '[') {
      const elements: Element[] = []
      section.push({ kind: 'optional', elements })
      enclosing.push(section)
      section = elements
    } else if (token.letter === ']') {
      const outer = enclosing.pop()
      if (!outer) throw patternError(pattern, 'a ] has no [ before it')
      section = outer
    } else if (token.letter === 'p') {
      const { value: next } = tokens.next()
      if (!next || 'text' in next) throw patternError(pattern, 'p must be followed by the letter that it pads')
      section.push({
        kind: 'padded',
        width: token.count,
        element: elementAmong(LETTERS, pattern, next.letter, next.count),
      })
    } else section.push(elementAmong(LETTERS, pattern, token.letter, token.count))
  }
  return whole
}

function number(
  field: Field,
  minWidth: number,
  maxWidth: number,
  form: NumberElement['form'] = 'unsigned',
): NumberElement | undefined {
  return minWidth <= maxWidth ? { kind: 'number', field, minWidth, maxWidth, form } : undefined
}

function twoDigits(field: Field): Letter {
  return (count) => (count === 1 ? number(field, 1, MAX_DIGITS, 'signed') : number(field, count, 2))
}

function year(field: Field): Letter {
  return (count) =>
    count === 2
      ? number(field, 2, 2, 'two-digit-year')
      : number(field, count, MAX_DIGITS, count < 4 ? 'signed' : 'signed-if-wide')
}

function name(field: NameElement['field'], standalone = false): Letter {
  return (count) => {
    const style = NAME_STYLES[count - 1]
    return style && { kind: 'name', field, style, standalone }
  }
}

function numberOrName(asNumber: Letter, asName: Letter): Letter {
  return (count) => (count < 3 ? asNumber(count) : asName(count))
}

function shortOrLong(make: (long: boolean) => Element): Letter {
  return (count) => (count === 1 || count === 4 ? make(count === 4) : undefined)
}

function offset(count: number, zero?: string): OffsetElement | undefined {
  if (count > 5) return undefined
  const separator = count === 3 || count === 5 ? ':' : ''
  return { kind: 'offset', separator, minParts: count === 1 ? 1 : 2, maxParts: count > 3 ? 3 : 2, zero }
}
