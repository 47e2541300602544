import { AdminError } from '../model/errors.ts'

// Whatever goes into a path is checked here first, because a stray value would name another route:
// the id `unmatched`, or the file `../mappings`, would turn one deletion into that of many stubs.

const UUID = /^[\da-f]+(?:-[\da-f]+){4}$/i

export function idSegment(id: string): string {
  if (UUID.test(id)) return id
  throw badRequest(`"${id}" is not a UUID`)
}

export function segment(name: string): string {
  if (/^\.{0,2}$/.test(name)) throw badRequest(`"${name}" cannot be a name in a path`)
  return encodeURIComponent(name)
}

export function filePath(path: string): string {
  return `/files/${path.split('/').map(segment).join('/')}`
}

export function query(parameters: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined)
  return given.length > 0
    ? `?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]))}`
    : ''
}

function badRequest(title: string): AdminError {
  return new AdminError(400, [{ code: 10, title }])
}
