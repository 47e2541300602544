import type { Log } from '../model/services.ts'
import { printable } from '../server/log.ts'

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`)
}

export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`)
}

/** What goes well is on standard output, and what does not on standard error. */
export const terminalLog: Log = {
  debug: (message) => print(`${new Date().toISOString()} ${message}`),
  info: (message) => print(`${new Date().toISOString()} ${message}`),
  warn: (message) => printError(`warning: ${message}`),
  error: (message) => printError(`error: ${message}`),
}

/** Resolves at the first SIGINT or SIGTERM. A second one ends the process at once, as usual. */
export function interrupted(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop)
      resolve()
    }
    process.on('SIGINT', stop).on('SIGTERM', stop)
  })
}

/** `1 stub`, `2 stubs`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
