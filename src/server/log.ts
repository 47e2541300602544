import { unicodeEscape } from '../dialects/json/unicode-escape.ts'
import type { Log } from '../model/services.ts'

// All control characters but tab and line feed, and those that reverse the direction of text.
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu

/** Text with nothing in it that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, unicodeEscape)
}

/** A library should be quiet unless something is wrong. */
function defaultSink(verbose: boolean): Log {
  const write = (message: string): void => void process.stderr.write(`[stubwire] ${message}\n`)
  return { debug: write, info: verbose ? write : () => {}, warn: write, error: write }
}

/** Messages quote requests and files, so everything passes through here on its way out. */
export function createLog(given: Log | undefined, verbose: boolean, adminCredentials?: string): Log {
  const sink = given ?? defaultSink(verbose)
  // A client may send them to a stub too, and the explanation of a miss quotes its headers.
  const secret = adminCredentials && Buffer.from(adminCredentials).toString('base64')
  const clean = (message: string): string => printable(secret ? message.replaceAll(secret, '(hidden)') : message)
  return {
    debug: verbose ? (message) => sink.debug(clean(message)) : () => {},
    info: (message) => sink.info(clean(message)),
    warn: (message) => sink.warn(clean(message)),
    error: (message) => sink.error(clean(message)),
  }
}
