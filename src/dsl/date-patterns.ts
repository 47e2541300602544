import type { DateTimeOptions, ValuePattern } from '../model/request-pattern.ts'

type Truncation =
  | 'first second of minute'
  | 'first minute of hour'
  | 'first hour of day'
  | `first day of ${'month' | 'next month' | 'year' | 'next year'}`
  | `last day of ${'month' | 'year'}`

/** How dates are read, shifted and rounded before they are compared. */
export interface DateOptions extends DateTimeOptions {
  truncateExpected?: Truncation
  truncateActual?: Truncation
  expectedOffsetUnit?: 'seconds' | 'minutes' | 'hours' | 'days' | 'months' | 'years'
}

/** The value is a date before this one, which may be relative: `now +3 days`. */
export function before(date: string | Date, options?: DateOptions): ValuePattern {
  return { before: spell(date), ...options }
}

/** The value is a date after this one, which may be relative: `now -1 hours`. */
export function after(date: string | Date, options?: DateOptions): ValuePattern {
  return { after: spell(date), ...options }
}

/** The value is this very moment, however it is spelled. */
export function equalToDateTime(date: string | Date, options?: DateOptions): ValuePattern {
  return { equalToDateTime: spell(date), ...options }
}

/** The value is a date in the past. */
export function beforeNow(options?: DateOptions): ValuePattern {
  return before('now', options)
}

/** The value is a date in the future. */
export function afterNow(options?: DateOptions): ValuePattern {
  return after('now', options)
}

/** The value is a date near the present: `within` milliseconds either way (5,000), rounded up to whole seconds. */
export function isNow({ within = 5000, ...options }: { within?: number; actualFormat?: string } = {}): ValuePattern {
  if (!(Number.isFinite(within) && within > 0)) throw new RangeError(`\`within\` must be milliseconds, not ${within}`)
  const seconds = Math.ceil(within / 1000)
  return { and: [after(`now -${seconds} seconds`, options), before(`now +${seconds} seconds`, options)] }
}

function spell(date: string | Date): string {
  return typeof date === 'string' ? date : date.toISOString()
}
