import { DAYS_PER_CYCLE, floorMod, SECONDS_PER_DAY } from './calendar.ts'

/** A time zone. Only regions such as `Europe/Paris` need Intl, which is slow to start. */
export interface Zone {
  /** As Java spells it: `Z`, `+02:00`, `UTC`, `GMT-05:00` or a region. Undefined for the server's own zone. */
  readonly id: string | undefined
  /** Seconds ahead of UTC. */
  offsetAt(epochSeconds: number): number
}

export const UTC: Zone = fixedZone('Z', 0)
export const GMT: Zone = fixedZone('GMT', 0)

export const SERVER_ZONE: Zone = {
  id: undefined,
  offsetAt: (epochSeconds) => Math.round(0 - new Date(millisWithinDateRange(epochSeconds)).getTimezoneOffset() * 60),
}

const MAX_OFFSET = 18 * 3600
const OFFSET = /^([+-])(\d\d|\d(?=:|$))(?:(:?)(\d\d)(?:\3(\d\d))?)?$/
const PREFIXED_OFFSET = /^(UTC|GMT|UT)?([+-].*)?$/
const REGION = /^[A-Z][\w+-]{1,30}(?:\/[A-Z][\w+-]{1,30}){0,2}$/

/** The zone with this id, as `ZoneId.of` reads it; undefined if there is none. */
export function findZone(id: string): Zone | undefined {
  if (id === 'Z') return UTC
  const [, prefix, offsetText] = PREFIXED_OFFSET.exec(id) ?? []
  if (offsetText === undefined) return prefix ? fixedZone(prefix, 0) : regionZone(id)
  const offset = parseOffset(offsetText)
  if (offset === undefined) return undefined
  return prefix ? fixedZone(prefix + (offset === 0 ? '' : printOffset(offset)), offset) : zoneOfOffset(offset)
}

export function zoneOfOffset(offset: number): Zone {
  return offset === 0 ? UTC : fixedZone(printOffset(offset), offset)
}

/** A `findZone` that remembers the regions it has found, for ids that come with each request. */
export function zoneFinder(): (id: string) => Zone | undefined {
  const regions = new Map<string, Zone>()
  return (id) => {
    const zone = regions.get(id) ?? findZone(id)
    // There are about 600 regions, but Intl takes them in any letter case.
    if (zone && REGION.test(id) && regions.size < 1000) regions.set(id, zone)
    return zone
  }
}

/** The seconds in `+2`, `+02`, `+0230`, `+02:30` or `+02:30:15`. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text)
  if (!match) return undefined
  const [, sign, hours, , minutes = '0', seconds = '0'] = match
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
  if (Number(minutes) > 59 || Number(seconds) > 59 || size > MAX_OFFSET) return undefined
  return sign === '-' ? 0 - size : size
}

/** The sign and hours, the minutes and the seconds of an offset: `['+02', '30', '00']`. */
export function offsetParts(offset: number): [string, string, string] {
  const size = Math.abs(offset)
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0')
  return [(offset < 0 ? '-' : '+') + twoDigits(size / 3600), twoDigits(size / 60), twoDigits(size)]
}

/** `+02:30`, with seconds only if there are any. */
export function printOffset(offset: number): string {
  return offsetParts(offset)
    .slice(0, offset % 60 === 0 ? 2 : 3)
    .join(':')
}

/** The same moment in milliseconds or, if `Date` cannot hold it, one at the same point of the 400-year cycle. */
export function millisWithinDateRange(epochSeconds: number): number {
  const limit = 8e12
  const cycle = DAYS_PER_CYCLE * SECONDS_PER_DAY
  if (Math.abs(epochSeconds) <= limit) return epochSeconds * 1000
  return (floorMod(epochSeconds, cycle) + Math.sign(epochSeconds) * 10 * cycle) * 1000
}

function fixedZone(id: string, offset: number): Zone {
  return { id, offsetAt: () => offset }
}

function regionZone(id: string): Zone | undefined {
  const format = REGION.test(id) ? offsetFormat(id) : undefined
  if (!format) return undefined
  // Asking Intl takes microseconds, and a server asks about the present second again and again.
  let last = { epochSeconds: Number.NaN, offset: 0 }
  return {
    id,
    offsetAt(epochSeconds) {
      if (epochSeconds !== last.epochSeconds) {
        const [, offsetText = ''] = format.format(millisWithinDateRange(epochSeconds)).split('GMT')
        last = { epochSeconds, offset: parseOffset(offsetText) ?? 0 }
      }
      return last.offset
    },
  }
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset', year: 'numeric' })
  } catch {
    return undefined
  }
}
