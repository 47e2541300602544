import { type Adjustment, compileOffset, compileTruncation } from '../../dialects/date/adjust.ts'
import { compileDateReader, standardDateReader } from '../../dialects/date/date-reader.ts'
import { atEpochMillis, epochMillisOf, inZone, isZoned } from '../../dialects/date/date-time.ts'
import { compileLocalizedFormat } from '../../dialects/date/localized-format.ts'
import { compileSimpleDateFormat } from '../../dialects/date/simple-date-format.ts'
import { GMT, SERVER_ZONE, UTC, type Zone, zoneFinder } from '../../dialects/date/zone.ts'
import { localeTagOf } from '../../dialects/locale.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { DateValue, isNull, isTruthy, printValue, type TemplateValue } from '../values.ts'
import { quoted, textOf } from './arguments.ts'
import { optionalText, recentFormat } from './format-options.ts'

/** How a date prints, in its own zone if it has one. */
type Display = (epochMillis: number, zone: Zone | undefined) => string

const printIso = compileSimpleDateFormat("yyyy-MM-dd'T'HH:mm:ssXXX")

export const dateHelpers: Record<string, Helper> = {
  now,
  date,
  parseDate,
  truncateDate,
  dateFormat,
}

function now(call: HelperCall): DateValue {
  return shiftAndFormat(call, call.services.now(), optionalText(call, call.named.get('timezone')))
}

/** A date keeps its own zone, whatever `timezone` says. Anything that is not a date stands for now. */
function date(call: HelperCall): DateValue {
  const { subject } = call
  return subject instanceof DateValue ? shiftAndFormat(call, subject.epochMillis, subject.zone) : now(call)
}

/** Gives null for text that is no date. Without a format, the text must say what its zone is. */
function parseDate(call: HelperCall): DateValue | null {
  if (isNull(call.subject)) throw new Error('parseDate was given no value to read')
  const format = optionalText(call, call.named.get('format'))
  const read = format === undefined ? call.compiled(standardDateReader) : recentFormat(call, compileDateReader, format)
  const parsed = read(textOf(call, call.subject))
  if (!parsed || (format === undefined && !isZoned(parsed))) return null
  const zoned = isZoned(parsed) ? parsed : inZone(parsed, UTC)
  return dateValue(epochMillisOf(zoned), zoned.zone, displayIso)
}

function truncateDate(call: HelperCall): TemplateValue {
  const [value, truncation] = call.args
  if (call.args.length < 2) return inlineError("truncateDate needs a date and a unit, such as 'first day of month'")
  if (!(value instanceof DateValue)) return inlineError('truncateDate needs a date. Make one with now or parseDate')
  const truncate = call.compiled(compileTruncation, printValue(truncation))
  const zone = zoneNamed(call, value.zone) ?? SERVER_ZONE
  return dateValue(epochMillisOf(truncate(atEpochMillis(value.epochMillis, zone))), zone, displayIso)
}

/** Handlebars' own helper. Unlike `date`, it has `DateTimeFormatter`'s patterns and ignores the date's zone. */
function dateFormat(call: HelperCall): string {
  const { subject, args, named } = call
  if (!isTruthy(subject)) return printValue(args[1])
  if (!(subject instanceof DateValue)) throw new Error('dateFormat needs a date. Make one with now or parseDate')
  const print = recentFormat(
    call,
    compileLocalizedFormat,
    optionalText(call, args[1] ?? named.get('format')) ?? 'medium',
    optionalText(call, named.get('time')),
    localeTagOf(printValue(args[2] ?? named.get('locale'))),
  )
  const zoneId = optionalText(call, named.get('tz'))
  const zone = zoneId === undefined ? SERVER_ZONE : (call.compiled(zoneFinder)(zoneId) ?? GMT)
  return print(atEpochMillis(subject.epochMillis, zone))
}

function shiftAndFormat(call: HelperCall, epochMillis: number, zoneId: string | undefined): DateValue {
  const offset = optionalText(call, call.named.get('offset'))
  const format = optionalText(call, call.named.get('format'))
  const shift = offset === undefined ? undefined : call.compiled(compileOffsetOption, offset)
  return dateValue(
    shift ? epochMillisOf(shift(atEpochMillis(epochMillis, UTC))) : epochMillis,
    zoneNamed(call, zoneId),
    format === undefined ? displayIso : recentFormat(call, compileDisplay, format),
  )
}

/** WireMock skips any one word before the amount, so `plus 3 days` works as `now 3 days` does. */
function compileOffsetOption(text: string): Adjustment {
  const shift = compileOffset(text.trim().replace(/^\S+ (?=\S+ \S+$)/, ''))
  if (!shift) throw new Error(`${quoted(text)} is not an offset. Write it like '3 days' or '-1 hours'`)
  return shift
}

function zoneNamed(call: HelperCall, id: string | undefined): Zone | undefined {
  if (id === undefined) return undefined
  const zone = call.compiled(zoneFinder)(id)
  if (!zone) throw new Error(`${quoted(id)} is not a time zone. Write it like 'Europe/Paris', 'UTC' or '+02:00'`)
  return zone
}

function dateValue(epochMillis: number, zone: Zone | undefined, display: Display): DateValue {
  return new DateValue(epochMillis, zone?.id, (value) => display(value.epochMillis, zone))
}

function displayIso(epochMillis: number, zone: Zone = UTC): string {
  return printIso(atEpochMillis(epochMillis, zone))
}

function compileDisplay(format: string): Display {
  if (format === 'epoch') return (epochMillis) => String(epochMillis)
  if (format === 'unix') return (epochMillis) => String(Math.trunc(epochMillis / 1000))
  const print = compileSimpleDateFormat(format)
  return (epochMillis, zone = SERVER_ZONE) => print(atEpochMillis(epochMillis, zone))
}
