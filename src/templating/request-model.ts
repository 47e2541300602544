import { charsetOf, isUtf8Name } from '../dialects/charset.ts'
import { objectFrom } from '../dialects/json/value.ts'
import type { HeaderList } from '../model/headers.ts'
import type { Part } from '../model/multipart.ts'
import type { NamedValues } from '../model/named-values.ts'
import type { MockRequest, RequestView } from '../model/request.ts'
import { PARTS } from '../model/request-views.ts'
import { pathModel } from './path-model.ts'
import type { RequestFieldReaders } from './template.ts'
import { ListOrSingle, printMembers, type TemplateMap, TemplateObject, type TemplateValue } from './values.ts'

const TEXT_TYPES = /text|json|xml|html|yaml|csv|x-www-form-urlencoded/

const UTF8_BODY: RequestView<string> = { read: ({ body }) => body.toString() }
const QUERY: RequestView<TemplateMap> = { read: ({ query }) => listsOf(query) }
const COOKIES: RequestView<TemplateMap> = { read: ({ cookies }) => listsOf(cookies) }
const PARTS_BY_NAME: RequestView<TemplateMap> = {
  read: (request) => objectFrom(request.view(PARTS).map((part) => [part.name, partModel(part)])),
}

const REQUEST_LINE = ['method', 'scheme', 'host', 'port', 'query', 'url', 'clientIp', 'baseUrl', 'path', 'pathSegments']

const FIELDS = new Map<string, (request: MockRequest, model: RequestModel) => TemplateValue>([
  ['id', ({ id }) => id],
  ['requestLine', (_, model) => model.requestLine],
  ['headers', ({ headers }) => new HeadersModel(headers)],
  ['cookies', (request) => request.view(COOKIES)],
  ['body', bodyOf],
  ['parts', (request) => request.view(PARTS_BY_NAME)],
  ['baseUrl', ({ baseUrl }) => baseUrl],
  ['method', ({ method }) => new MethodModel(method)],
  ['scheme', ({ scheme }) => scheme],
  ['host', ({ host }) => host],
  ['port', ({ port }) => port],
  ['query', (request) => request.view(QUERY)],
  ['path', (_, model) => model.path],
  ['pathSegments', (_, model) => model.path],
  ['url', ({ url }) => url],
  ['clientIp', ({ clientIp }) => clientIp],
  ['bodyAsBase64', ({ body }) => body.toString('base64')],
  ['multipart', ({ headers }) => /^\s*multipart\//i.test(headers.get('content-type') ?? '')],
  ['binary', ({ headers }) => isBinary(headers)],
])

/** What templates know as `request`. A field is worked out when it is read. */
export class RequestModel extends TemplateObject {
  #path: TemplateObject | undefined

  constructor(
    readonly request: MockRequest,
    private readonly pathVariables: ReadonlyMap<string, string> | undefined,
    private readonly moreFields: RequestFieldReaders | undefined,
  ) {
    super()
  }

  get path(): TemplateObject {
    this.#path ??= pathModel(this.request.path, this.pathVariables)
    return this.#path
  }

  /** The older home of some fields. */
  get requestLine(): TemplateMap {
    const fields = Object.fromEntries(REQUEST_LINE.map((name) => [name, this.member(name)]))
    return { ...fields, path: this.path.toString() }
  }

  override member(name: string): TemplateValue {
    const read = FIELDS.get(name)
    return read ? read(this.request, this) : this.moreFields?.get(name)?.(this.request)
  }

  override entries(): [string, TemplateValue][] {
    return [...FIELDS.keys(), ...(this.moreFields?.keys() ?? [])].map((name) => [name, this.member(name)])
  }

  override toString(): string {
    return `${this.request.method} ${this.request.url}`
  }
}

/** It prints as its name, yet is not a string to `eq`. */
class MethodModel extends TemplateObject {
  constructor(private readonly name: string) {
    super()
  }

  override member(name: string): TemplateValue {
    return name === 'name' || name === 'value' ? this.name : undefined
  }

  override toString(): string {
    return this.name
  }
}

/** A map whose keys ignore case, and come out sorted. */
class HeadersModel extends TemplateObject {
  override readonly holdsUserKeys = true

  constructor(private readonly headers: HeaderList) {
    super()
  }

  override member(name: string): TemplateValue {
    const values = this.headers.getAll(name)
    return values.length > 0 ? new ListOrSingle(values) : undefined
  }

  override entries(): [string, TemplateValue][] {
    return Object.entries(this.headers.toJSON())
      .sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1))
      .map(([name, values]) => [name, new ListOrSingle([values].flat())])
  }

  override toString(): string {
    return printMembers(this.entries())
  }
}

/** Templates read a body as UTF-8, whatever charset it declares. */
function bodyOf(request: MockRequest): string {
  const charset = charsetOf(request.headers.get('content-type'))
  return charset === undefined || isUtf8Name(charset) ? request.text : request.view(UTF8_BODY)
}

function listsOf(named: NamedValues): TemplateMap {
  return objectFrom([...named].map(([name, values]) => [name, new ListOrSingle(values)]))
}

function partModel({ name, headers, body }: Part): TemplateMap {
  return {
    name,
    headers: new HeadersModel(headers),
    binary: isBinary(headers),
    get body() {
      return body.toString()
    },
    get bodyAsBase64() {
      return body.toString('base64')
    },
  }
}

function isBinary(headers: HeaderList): boolean {
  return !TEXT_TYPES.test(headers.get('content-type') ?? '')
}
