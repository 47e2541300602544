import { FIRST_NAMED_VALUE, US_ENGLISH } from './date-locale.ts'
import { type DayPeriod, ENGLISH_DAY_PERIODS, englishName } from './day-period.ts'
import type { Field } from './fields.ts'
import type { DayPeriodElement, Element, NameElement, NumberElement, OffsetElement } from './pattern.ts'
import { parseOffset, type Zone, zoneFinder } from './zone.ts'
import { zoneIdsByName } from './zone-names.ts'

/** What a text says, before anyone has checked that it makes a date. */
export interface Scanned extends Partial<Record<Field, number>> {
  dayPeriod?: DayPeriod
  offset?: number
  zone?: Zone
}

/** Reads one element at `start`, notes what it says, and returns where it ends: `FAILED` if it is not there. */
type Step = (text: string, start: number, found: Scanned) => number

const FAILED = -1
/** An offset, a region with a slash, or a single word. */
const ZONE_ID =
  /(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?|[A-Z]\w{1,30}(?:\/[\w+-]{1,30}){1,2}|UTC|GMT|UT|[A-Z][\w-]{1,9}|Z/

/** Reads the whole of a text as strictly as `DateTimeFormatter` does: in English, with no second tries. */
export function compileScanner(elements: readonly Element[]): (text: string) => Scanned | undefined {
  const step = sequence(elements)
  return (text) => {
    const found: Scanned = {}
    return step(text, 0, found) === text.length ? found : undefined
  }
}

function sequence(elements: readonly Element[]): Step {
  const steps = elements.map((element, index) => stepFor(element, fixedDigitsAtStart(elements.slice(index + 1))))
  return (text, start, found) =>
    steps.reduce((position, step) => (position === FAILED ? FAILED : step(text, position, found)), start)
}

/** In `yyyyMMdd`, the year must leave four digits to what follows it. */
function fixedDigitsAtStart(elements: readonly Element[]): number {
  let digits = 0
  for (const element of elements) {
    if (element.kind !== 'number' || element.minWidth !== element.maxWidth) break
    digits += element.minWidth
  }
  return digits
}

function stepFor(element: Element, reservedDigits: number): Step {
  switch (element.kind) {
    case 'literal':
      return (text, start) => (text.startsWith(element.text, start) ? start + element.text.length : FAILED)
    case 'number':
      return numberStep(element, reservedDigits)
    case 'name':
      return nameStep(element)
    case 'day-period':
      return dayPeriodStep(element)
    case 'offset':
      return offsetStep(offsetSyntax(element))
    case 'gmt-offset':
      return offsetStep(
        element.long ? /GMT([+-]\d\d:\d\d(?::\d\d)?|(?![+-]))/y : /GMT([+-]\d\d?(?::\d\d){0,2}|(?![+-]))/y,
      )
    case 'zone-id':
      return zoneStep([])
    case 'zone-name':
      return zoneStep(zoneIdsByName(element.style))
    case 'optional':
      return optionalStep(sequence(element.elements))
    case 'padded':
      return paddedStep(stepFor(element.element, 0), element.width)
  }
}

/** A field may be given twice, but not with two values. */
function note(found: Scanned, key: Field | 'offset', value: number | undefined, end: number): number {
  if (value === undefined || (found[key] ?? value) !== value) return FAILED
  found[key] = value
  return end
}

function matchAt(syntax: RegExp, text: string, start: number): RegExpExecArray | null {
  syntax.lastIndex = start
  return syntax.exec(text)
}

function numberStep({ field, minWidth, maxWidth, form }: NumberElement, reservedDigits: number): Step {
  const signs = form === 'signed' ? '-?' : form === 'signed-if-wide' ? '[+-]?' : ''
  const syntax = new RegExp(`(${signs})(\\d{${minWidth},${maxWidth + reservedDigits}})`, 'y')
  return (text, start, found) => {
    const [, sign = '', run] = matchAt(syntax, text, start) ?? []
    if (run === undefined) return FAILED
    const digits = run.slice(0, Math.max(minWidth, run.length - reservedDigits))
    let value = Number(form === 'fraction' ? digits.padEnd(9, '0') : digits)
    if (form === 'two-digit-year') value += 2000
    if (sign === '-' ? value === 0 : form === 'signed-if-wide' && digits.length > minWidth !== (sign === '+')) {
      return FAILED
    }
    return note(found, field, sign === '-' ? -value : value, start + sign.length + digits.length)
  }
}

function nameStep(element: NameElement): Step {
  const names = US_ENGLISH.names(element)
  return (text, start, found) => {
    // Of the months that J can stand for, Java takes the last.
    const index = names.findLastIndex((name) => text.startsWith(name, start))
    const name = names[index]
    return name ? note(found, element.field, FIRST_NAMED_VALUE[element.field] + index, start + name.length) : FAILED
  }
}

function dayPeriodStep({ narrow }: DayPeriodElement): Step {
  return (text, start, found) => {
    found.dayPeriod = ENGLISH_DAY_PERIODS.find((period) => text.startsWith(englishName(period, narrow), start))
    return found.dayPeriod ? start + englishName(found.dayPeriod, narrow).length : FAILED
  }
}

function offsetSyntax({ separator, minParts, maxParts, zero }: OffsetElement): RegExp {
  const zeros = zero ?? ['+00', '00'].slice(0, minParts).join(separator).replace('+', '\\+')
  return new RegExp(`([+-]\\d\\d(?:${separator}[0-5]\\d){${minParts - 1},${maxParts - 1}})|${zeros}`, 'y')
}

/** The first group of `syntax` is the offset, and is empty for UTC. */
function offsetStep(syntax: RegExp): Step {
  return (text, start, found) => {
    const match = matchAt(syntax, text, start)
    if (!match) return FAILED
    const offset = match[1] ? parseOffset(match[1]) : 0
    return note(found, 'offset', offset, start + match[0].length)
  }
}

/** Reads a name or an id, whichever is longer. */
function zoneStep(idsByName: readonly (readonly [string, string])[]): Step {
  const idSyntax = new RegExp(ZONE_ID, 'y')
  const findZone = zoneFinder()
  return (text, start, found) => {
    const [name = '', namedId = ''] = idsByName.find(([candidate]) => text.startsWith(candidate, start)) ?? []
    const id = matchAt(idSyntax, text, start)?.[0] ?? ''
    const byId = id.length > name.length ? findZone(id) : undefined
    const zone = byId ?? findZone(namedId)
    if (!zone) return FAILED
    found.zone = zone
    return start + (byId ? id : name).length
  }
}

function optionalStep(step: Step): Step {
  return (text, start, found) => {
    const attempt = { ...found }
    const end = step(text, start, attempt)
    if (end === FAILED) return start
    Object.assign(found, attempt)
    return end
  }
}

function paddedStep(step: Step, width: number): Step {
  return (text, start, found) => {
    const content = text.slice(start, start + width).replace(/^ +/, '')
    return start + width <= text.length && step(content, 0, found) === content.length ? start + width : FAILED
  }
}
