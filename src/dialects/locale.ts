import { DialectError } from './dialect-error.ts'

/** Stubwire's locale wherever Java would take the machine's, so that a template gives the same text everywhere. */
export const DEFAULT_LOCALE = 'en-US'

const JAVA_LOCALE = /^([a-z]{2,3})(?:[_-]([A-Z]{2}|\d{3}|(?=_))(?:_.+)?)?$/

/** The BCP 47 tag for a locale as Java spells it: `de`, `de_AT`, or with a variant, which is dropped. */
export function localeTagOf(name: string): string {
  if (name === '') return DEFAULT_LOCALE
  const [, language, country] = JAVA_LOCALE.exec(name) ?? []
  if (!language) throw new DialectError(`"${name}" is not a locale. Write it like de or de_AT`)
  return country ? `${language}-${country}` : language
}
