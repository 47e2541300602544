import { randomUUID } from 'node:crypto'
import { percentDecode } from '../model/named-values.ts'

/** `/API/v1/caf%C3%A9/` gives `api_v1_cafe`. */
export function stubNameFor(path: string): string {
  const plain = percentDecode(path).normalize('NFD').replaceAll('/', '_').replaceAll(' ', '-')
  return plain
    .replace(/[^\w.-]/g, '')
    .toLowerCase()
    .replace(/^_+|(?<!_)_+$/g, '')
}

/** `/b/counter` gives `b-counter`. */
export function pathWords(path: string): string {
  return percentDecode(path).split('/').filter(Boolean).join('-') || '(root)'
}

/**
 * A version 7 UUID. Of two files, the one whose name sorts later wins, so with these ids a newer recording of a request
 * still answers before an older one after a restart.
 */
export function timeOrderedId(): string {
  const now = performance.timeOrigin + performance.now()
  const millis = Math.floor(now).toString(16).padStart(12, '0')
  const fraction = Math.floor((now % 1) * 0x1000)
    .toString(16)
    .padStart(3, '0')
  return `${millis.slice(0, 8)}-${millis.slice(8)}-7${fraction}${randomUUID().slice(18)}`
}

/** Whether HTTP allows this as a method or as the name of a header. */
export function isToken(text: string): boolean {
  return /^[-!#$%&'*+.^`|~\w]+$/.test(text)
}
