import type { Stub } from '../../model/mapping.ts'
import { URL_KEYS } from '../../model/request-pattern.ts'

/** Leaves room for an id and an extension within the 255 bytes that file systems allow. */
const MAX_STEM_LENGTH = 200

/** WireMock's name for a stub's file: `NAME-ID.json`, or `METHOD-URL-ID.json` for a stub without a name. */
export function defaultFileName({ id, name, request }: Stub): string {
  const method = typeof request.method === 'string' ? request.method : 'any'
  const url = URL_KEYS.map((key) => request[key]).find((value) => value !== undefined) ?? 'always'
  return `${cleanFileName(name || `${method}-${url}`).slice(0, MAX_STEM_LENGTH)}-${id}.json`
}

/** Keeps only what is safe in a file name on every system. There is no slash left, so it cannot name another folder. */
function cleanFileName(text: string): string {
  return text
    .replaceAll(' ', '-')
    .replace(/[^\w.-]/g, '')
    .toLowerCase()
}

/** A clean name close to the wanted one that will be loaded again, and that is not taken. */
export function freeFileName(wanted: string, isTaken: (name: string) => boolean): string {
  const clean = cleanFileName(wanted).replace(/\.json$/, '')
  const stem = clean.slice(0, MAX_STEM_LENGTH + 40) || 'stub'
  let name = `${stem}.json`
  for (let copy = 2; isTaken(name); copy++) name = `${stem}-${copy}.json`
  return name
}
