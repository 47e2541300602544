import { type DateLocale, FIRST_NAMED_VALUE } from './date-locale.ts'
import type { ZonedDateTime } from './date-time.ts'
import { compileDayPeriod } from './day-period.ts'
import { FIELDS, type Reading, readingOf } from './fields.ts'
import type { Element, NumberElement, OffsetElement } from './pattern.ts'
import { offsetParts, printOffset } from './zone.ts'
import { compileZoneName } from './zone-names.ts'

export type DatePrinter = (dateTime: ZonedDateTime) => string

type Piece = (reading: Reading, dateTime: ZonedDateTime) => string

export function compilePrinter(elements: readonly Element[], locale: DateLocale): DatePrinter {
  const print = sequence(elements, locale)
  return (dateTime) => print(readingOf(dateTime, locale.weeks), dateTime)
}

function sequence(elements: readonly Element[], locale: DateLocale): Piece {
  const pieces = elements.map((element) => pieceFor(element, locale))
  return (reading, dateTime) => {
    let text = ''
    for (const piece of pieces) text += piece(reading, dateTime)
    return text
  }
}

function pieceFor(element: Element, locale: DateLocale): Piece {
  switch (element.kind) {
    case 'literal':
      return () => element.text
    case 'number':
      return numberPiece(element)
    case 'name': {
      const names = locale.names(element)
      return (reading) => names[FIELDS[element.field](reading) - FIRST_NAMED_VALUE[element.field]] ?? ''
    }
    case 'day-period': {
      const nameOf = compileDayPeriod(element.narrow, locale.tag)
      return ({ secondOfDay }) => nameOf(Math.floor(secondOfDay / 60))
    }
    case 'offset':
      return (_, { offset }) => printOffsetAs(element, offset)
    case 'gmt-offset':
      return (_, { offset }) => `GMT${offset === 0 ? '' : element.long ? printOffset(offset) : shortOffset(offset)}`
    case 'zone-id':
      return (_, { zone }) => zone.id ?? new Intl.DateTimeFormat().resolvedOptions().timeZone
    case 'zone-name': {
      const nameOf = compileZoneName(element.style, locale.tag)
      return (_, dateTime) => nameOf(dateTime)
    }
    case 'optional':
      return sequence(element.elements, locale)
    case 'padded': {
      const piece = pieceFor(element.element, locale)
      return (reading, dateTime) => piece(reading, dateTime).padStart(element.width)
    }
  }
}

function numberPiece({ field, minWidth, form }: NumberElement): Piece {
  const read = FIELDS[field]
  if (form === 'fraction') return (reading) => String(read(reading)).padStart(9, '0').slice(0, minWidth)
  if (form === 'two-digit-year') return (reading) => String(Math.abs(read(reading)) % 100).padStart(2, '0')
  return (reading) => {
    const value = read(reading)
    const digits = String(Math.abs(value)).padStart(minWidth, '0')
    if (value < 0) return `-${digits}`
    return form === 'signed-if-wide' && digits.length > minWidth ? `+${digits}` : digits
  }
}

function printOffsetAs({ separator, minParts, maxParts, zero }: OffsetElement, offset: number): string {
  if (offset === 0 && zero !== undefined) return zero
  const parts = offsetParts(offset).slice(0, maxParts)
  while (parts.length > minParts && parts.at(-1) === '00') parts.pop()
  return parts.join(separator)
}

function shortOffset(offset: number): string {
  return printOffset(offset)
    .replace(/(?<=^.)0/, '')
    .replace(/:00$/, '')
}
