import { listOf } from '../../model/read/collections.ts'
import { type Fields, object } from '../../model/read/object.ts'
import { Reader } from '../../model/read/reader.ts'
import { hasMembers } from '../../model/read/reading.ts'
import { decimal, integer, strictText, text } from '../../model/read/scalars.ts'
import { isToken } from '../names.ts'

export interface HarPair {
  name: string
  value?: string
  fileName?: string
  contentType?: string
}

/** A body: `postData` or `content`. Its text has been decompressed, and decoded from its charset. */
export interface HarBody {
  mimeType?: string
  text?: string
  encoding?: string
  size?: number
  params?: HarPair[]
}

export interface HarRequest {
  method: string
  url: string
  headers?: HarPair[]
  postData?: HarBody
}

export interface HarResponse {
  status?: number
  headers?: HarPair[]
  content?: HarBody
}

/** What we use of an item of `log.entries`. */
export interface HarEntry {
  startedDateTime?: string
  request: HarRequest
  response?: HarResponse
}

/** Every tool adds fields of its own, which are passed over. */
function someOf<T>(fields: Fields<T>, ...required: (keyof T & string)[]): Reader<T> {
  const known = object(fields, { required })
  const pick = (input: Record<string, unknown>): unknown =>
    Object.fromEntries(Object.keys(fields).map((name) => [name, input[name]]))
  return new Reader((input, reading) => known.read(hasMembers(input) ? pick(input) : input, reading), known.describe)
}

const method = strictText.refine((name, reading) =>
  isToken(name) ? name : reading.expected('a method such as GET', name),
)
const pairs = listOf(someOf<HarPair>({ name: text, value: text, fileName: text, contentType: text }, 'name'))
const body = someOf<HarBody>({ mimeType: text, text, encoding: text, size: decimal, params: pairs })

export const harEntry = someOf<HarEntry>(
  {
    startedDateTime: text,
    request: someOf<HarRequest>({ method, url: strictText, headers: pairs, postData: body }, 'method', 'url'),
    response: someOf<HarResponse>({ status: integer, headers: pairs, content: body }),
  },
  'request',
)
