import type { StubRow } from '../server/views.ts'

/** `1 hit`, `1,200 hits`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

export function sizeText(bytes: number): string {
  if (bytes < 1024) return counted(bytes, 'byte')
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 1024 ** 2).toFixed(1)} MiB`
}

export function timeText(epochMillis: number): string {
  return new Date(epochMillis).toTimeString().slice(0, 'hh:mm:ss'.length)
}

export function titleOf({ name, method, url }: StubRow): string {
  return name ?? `${method} ${url}`
}
