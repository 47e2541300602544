import { isIPv4, isIPv6 } from 'node:net'
import { format } from '@cfworker/json-schema'
import { DialectError } from '../dialect-error.ts'
import { compileJavaRegex } from '../regex/java-regex.ts'
import { SchemaFault } from './check.ts'

type Format = (text: string) => boolean

const DURATION = /^P(?:\d+W|(?=.)(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+S)?)?)$/
const AS_IN_THE_STANDARD = [
  'date',
  'date-time',
  'time',
  'uuid',
  'hostname',
  'uri-template',
  'json-pointer',
  'relative-json-pointer',
]

function standard(name: string): Format {
  const holds = format[name] as Format
  return (text) => {
    try {
      return holds(text)
    } catch {
      // The library's regexes run out of stack on text of several megabytes.
      throw new SchemaFault(`a string of ${text.length} characters is too long to check for the format ${name}`)
    }
  }
}

/** The same syntax, with any character beyond ASCII allowed where a letter is. */
function international(holds: Format): Format {
  return (text) => holds(text.replace(/[\u00a1-\u{10ffff}]/gu, 'x'))
}

/** The library wants something after the scheme, though a path may be empty. */
function isUri(text: string): boolean {
  return standard('uri')(text.replace(/^[^:/?#]+:(?=[?#]|$)/, '$&/'))
}

/** The library lets a double quote pass. */
function isUriReference(text: string): boolean {
  return !text.includes('"') && standard('uri-reference')(text)
}

function isJavaRegex(text: string): boolean {
  try {
    compileJavaRegex(text)
    return true
  } catch (error) {
    if (error instanceof DialectError) return false
    throw error
  }
}

/** The formats that are asserted. Any other passes. */
export const FORMATS: ReadonlyMap<string, Format> = new Map([
  ...AS_IN_THE_STANDARD.map((name): [string, Format] => [name, standard(name)]),
  ...Object.entries<Format>({
    email: international(standard('email')),
    'idn-email': international(standard('email')),
    'idn-hostname': international(standard('hostname')),
    uri: isUri,
    'uri-reference': isUriReference,
    iri: international(isUri),
    'iri-reference': international(isUriReference),
    ipv4: isIPv4,
    'ip-address': isIPv4,
    ipv6: (text) => isIPv6(text) && !text.includes('%'),
    duration: (text) => DURATION.test(text),
    regex: isJavaRegex,
    alpha: (text) => /^[a-z]+$/i.test(text),
    alphanumeric: (text) => /^[a-z\d]+$/i.test(text),
    'utc-millisec': (text) => /^\d+(?:\.\d+)?$/.test(text),
  }),
])
