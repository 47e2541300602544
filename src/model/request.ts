import { randomUUID } from 'node:crypto'
import { charsetOf, decodeText } from '../dialects/charset.ts'
import { RegexBudget } from '../dialects/regex/budget.ts'
import { HeaderList } from './headers.ts'
import { type NamedValues, parseCookies, parseForm, parseQuery } from './named-values.ts'

/** What a request is made of. */
export interface RequestFields {
  method: string
  /** The path and query, as sent. */
  url: string
  headers?: HeaderList
  /** With any gzip undone. */
  body?: Buffer
  /** @internal */
  scheme?: string
  /** @internal */
  protocol?: string
  /** @internal The peer's IP address. */
  remoteAddress?: string
  /** @internal The host and port that were asked for, where the `Host` header does not say. */
  authority?: string
  /** @internal Whether the client is using the server as its forward proxy. */
  browserProxyRequest?: boolean
  /** @internal What was taken off the front of the path: a namespace's prefix. */
  basePath?: string
  /** @internal */
  id?: string
}

/** One way to read a request, such as "the body as JSON". Define it once, at the top of a module. */
export interface RequestView<T> {
  read(request: MockRequest): T
}

/** What a view gave. A request is read in only a few ways, so a chain of these is cheaper than a map. */
interface ViewRead {
  view: RequestView<unknown>
  value: unknown
  earlier: ViewRead | undefined
}

const NO_HEADERS = new HeaderList()
const NO_BODY = Buffer.alloc(0)

const TEXT: RequestView<string> = {
  read: ({ body, headers }) => decodeText(body, charsetOf(headers.get('content-type'))),
}
const QUERY: RequestView<NamedValues> = { read: ({ url, path }) => parseQuery(url.slice(path.length + 1)) }
const FORM: RequestView<NamedValues> = { read: ({ body, headers }) => parseForm(body, headers.get('content-type')) }
const COOKIES: RequestView<NamedValues> = { read: ({ headers }) => parseCookies(headers.getAll('cookie')) }

/** A request that the server received. It is immutable, and parses each part of itself once, when asked. */
export class MockRequest {
  readonly method: string
  /** The path and query, as sent. */
  readonly url: string
  /** The path, as sent: nothing is decoded. */
  readonly path: string
  readonly headers: HeaderList
  /** The body, with any gzip undone. */
  readonly body: Buffer
  readonly scheme: string
  readonly protocol: string
  /** Whether the client is using the server as its forward proxy. */
  readonly browserProxyRequest: boolean
  readonly #remoteAddress: string | undefined
  readonly #authority: string | undefined
  readonly #basePath: string
  #id: string | undefined
  #regexBudget: RegexBudget | undefined
  #lastRead: ViewRead | undefined

  /** @internal */
  constructor(fields: RequestFields) {
    const queryAt = fields.url.indexOf('?')
    this.method = fields.method
    this.path = queryAt < 0 ? fields.url : fields.url.slice(0, queryAt)
    this.url = queryAt === fields.url.length - 1 ? this.path : fields.url
    this.headers = fields.headers ?? NO_HEADERS
    this.body = fields.body ?? NO_BODY
    this.scheme = fields.scheme ?? 'http'
    this.protocol = fields.protocol ?? 'HTTP/1.1'
    this.browserProxyRequest = fields.browserProxyRequest ?? false
    this.#remoteAddress = fields.remoteAddress
    this.#authority = fields.authority
    this.#basePath = fields.basePath ?? ''
    this.#id = fields.id
  }

  /** Also the id of the request's entry in the journal. */
  get id(): string {
    this.#id ??= randomUUID()
    return this.#id
  }

  /** The host and port as the client spelled them. */
  get authority(): string {
    return this.#authority ?? this.headers.get('host') ?? 'localhost'
  }

  get host(): string {
    return this.authority.replace(/:\d*$/, '')
  }

  get port(): number {
    return Number(/:(\d+)$/.exec(this.authority)?.[1] ?? this.#defaultPort)
  }

  /** What goes before `url`: the scheme, the host, the port unless it is the default, and any namespace prefix. */
  get baseUrl(): string {
    return `${this.scheme}://${this.port === this.#defaultPort ? this.host : this.authority}${this.#basePath}`
  }

  get absoluteUrl(): string {
    return this.baseUrl + this.url
  }

  /** `X-Forwarded-For` if it was sent, or else the peer's address. */
  get clientIp(): string | undefined {
    return this.headers.get('x-forwarded-for') ?? this.#remoteAddress
  }

  /** The body, decoded by its declared charset. */
  get text(): string {
    return this.view(TEXT)
  }

  /** The decoded query parameters. */
  get query(): NamedValues {
    return this.view(QUERY)
  }

  /** The decoded fields of a URL-encoded form. */
  get form(): NamedValues {
    return this.view(FORM)
  }

  get cookies(): NamedValues {
    return this.view(COOKIES)
  }

  /** @internal What it takes to make this request again. */
  get fields(): RequestFields {
    const { method, url, headers, body, scheme, protocol, browserProxyRequest, id } = this
    const hidden = { remoteAddress: this.#remoteAddress, authority: this.#authority, basePath: this.#basePath }
    return { method, url, headers, body, scheme, protocol, browserProxyRequest, id, ...hidden }
  }

  /** @internal Shared by the regular expressions of all the stubs that this request meets. */
  get regexBudget(): RegexBudget {
    this.#regexBudget ??= new RegexBudget()
    return this.#regexBudget
  }

  /** A copy with some fields changed. */
  with(changes: Partial<RequestFields>): MockRequest {
    return new MockRequest({ ...this.fields, ...changes })
  }

  /** @internal Reads the request through `view`, once however often it is asked. */
  view<T>(view: RequestView<T>): T {
    const known = this.#findRead(view)
    if (known) return known.value as T
    const value = view.read(this)
    this.#lastRead = { view, value, earlier: this.#lastRead }
    return value
  }

  /** @internal Whether `view` would cost nothing. */
  hasRead(view: RequestView<unknown>): boolean {
    return this.#findRead(view) !== undefined
  }

  /** @internal Drops what was parsed, so that a request in the journal costs no more than its bytes. */
  releaseViews(): void {
    this.#lastRead = undefined
    this.#regexBudget = undefined
  }

  #findRead(view: RequestView<unknown>): ViewRead | undefined {
    let read = this.#lastRead
    while (read && read.view !== view) read = read.earlier
    return read
  }

  get #defaultPort(): number {
    return this.scheme === 'https' ? 443 : 80
  }
}
