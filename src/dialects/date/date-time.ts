import { SECONDS_PER_DAY } from './calendar.ts'
import type { Zone } from './zone.ts'

/** What a clock and a calendar on the wall show, somewhere. */
export interface LocalDateTime {
  /** Seconds since they showed the start of 1970. */
  readonly wallSeconds: number
  readonly nano: number
}

/** The same in a known place, which makes it an instant too. */
export interface ZonedDateTime extends LocalDateTime {
  readonly zone: Zone
  /** Seconds ahead of UTC. */
  readonly offset: number
}

export function atEpochSecond(epochSeconds: number, nano: number, zone: Zone): ZonedDateTime {
  const offset = zone.offsetAt(epochSeconds)
  return { wallSeconds: epochSeconds + offset, nano, zone, offset }
}

export function atEpochMillis(epochMillis: number, zone: Zone): ZonedDateTime {
  const seconds = Math.floor(epochMillis / 1000)
  return atEpochSecond(seconds, Math.floor(epochMillis - seconds * 1000) * 1e6, zone)
}

/**
 * When the clocks of a zone show this time. One that they skip moves later by the length of the gap. One that they
 * show twice is the first, unless `preferredOffset` picks the second.
 */
export function inZone({ wallSeconds, nano }: LocalDateTime, zone: Zone, preferredOffset?: number): ZonedDateTime {
  const before = zone.offsetAt(wallSeconds - SECONDS_PER_DAY)
  const candidates = [preferredOffset ?? before, before, zone.offsetAt(wallSeconds + SECONDS_PER_DAY)]
  const offset = candidates.find((candidate) => zone.offsetAt(wallSeconds - candidate) === candidate)
  return atEpochSecond(wallSeconds - (offset ?? before), nano, zone)
}

export function isZoned(dateTime: LocalDateTime): dateTime is ZonedDateTime {
  return 'zone' in dateTime
}

export function epochSecondsOf(dateTime: ZonedDateTime): number {
  return dateTime.wallSeconds - dateTime.offset
}

export function epochMillisOf(dateTime: ZonedDateTime): number {
  return epochSecondsOf(dateTime) * 1000 + Math.floor(dateTime.nano / 1e6)
}

export function dayOf(dateTime: LocalDateTime): number {
  return Math.floor(dateTime.wallSeconds / SECONDS_PER_DAY)
}
