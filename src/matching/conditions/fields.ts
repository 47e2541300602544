import type { PathTemplate } from '../../dialects/path-template.ts'
import type { MockRequest } from '../../model/request.ts'
import type { Field } from '../values/value-matcher.ts'

const NONE: readonly string[] = []
const oneOrNone = (value: string | undefined): readonly string[] => (value === undefined ? NONE : [value])

export const SCHEME: Field = { label: 'Scheme', read: ({ scheme }) => [scheme] }
export const HOST: Field = { label: 'Host', read: ({ host }) => [host] }
export const PORT: Field = { label: 'Port', read: ({ port }) => [String(port)] }
export const CLIENT_IP: Field = { label: 'Client IP', read: ({ clientIp }) => oneOrNone(clientIp) }

/** An empty body is a missing value. */
export const BODY: Field = {
  label: 'Body',
  isBody: true,
  read: (request) => (request.body.length > 0 ? [request] : NONE),
}

/** The `Authorization` header, with the scheme's name in one spelling. */
export const BASIC_AUTH: Field = {
  label: 'Basic auth',
  read: ({ headers }) => headers.getAll('authorization').map((value) => value.replace(/^basic /i, 'Basic ')),
}

export function header(name: string): Field {
  return { label: `Header ${name}`, read: ({ headers }) => headers.getAll(name) }
}

export function queryParameter(name: string): Field {
  return { label: `Query ${name}`, read: ({ query }) => query.get(name) ?? NONE }
}

export function formParameter(name: string): Field {
  return { label: `Form ${name}`, read: ({ form }) => form.get(name) ?? NONE, whyMissing: whyNoForm }
}

export function cookie(name: string): Field {
  return { label: `Cookie ${name}`, read: ({ cookies }) => cookies.get(name) ?? NONE }
}

export function pathParameter(name: string, template: PathTemplate): Field {
  return {
    label: `Path ${name}`,
    name: `path ${JSON.stringify([template.source, name])}`,
    read: ({ path }) => oneOrNone(template.read(path)?.get(name)),
  }
}

function whyNoForm({ body, form }: MockRequest): string | undefined {
  const isUnread = body.length > 0 && form.size === 0
  return isUnread ? 'Form fields are read only under `Content-Type: application/x-www-form-urlencoded`.' : undefined
}
