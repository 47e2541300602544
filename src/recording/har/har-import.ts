import type { JournalEntry } from '../../model/journal-entry.ts'
import { DEFAULT_PRIORITY, type Stub } from '../../model/mapping.ts'
import type { MockRequest } from '../../model/request.ts'
import { withoutOrigin } from '../origin.ts'
import type { HarFile } from './har-file.ts'
import { flawOf, requestOf, responseOf } from './messages.ts'

export interface HarImportOptions {
  /** Names, or names with ports. Undefined takes every host. */
  onlyHosts: readonly string[] | undefined
  /** Whether redirects, links and cookies are to stay with the mock. */
  rewritesOrigin: boolean
}

interface Chosen {
  index: number
  startedAt: number
}

/** What a HAR file has to give. Making one reads the whole file, so that a fault is found before anything is written. */
export class HarImport {
  /** How many exchanges each host has that can be played back, whether or not it was asked for. */
  readonly hosts = new Map<string, number>()
  /** The requests that are left out, by reason. */
  readonly skipped = new Map<string, string[]>()
  readonly #chosen: Chosen[] = []
  readonly #hostsByRoute = new Map<string, Set<string>>()

  constructor(
    private readonly har: HarFile,
    private readonly options: HarImportOptions,
  ) {
    for (const index of har.spans.keys()) this.#survey(index)
    this.#chosen.sort((a, b) => a.startedAt - b.startedAt)
  }

  get size(): number {
    return this.#chosen.length
  }

  /** Oldest first, and one at a time, so that they need not all be in memory. */
  async *exchanges(): AsyncGenerator<JournalEntry> {
    for (const { index, startedAt } of this.#chosen) {
      const entry = this.har.entry(index)
      const request = requestOf(entry.request)
      const response = await responseOf(entry.response)
      if (this.options.rewritesOrigin) response.headers = withoutOrigin(response.headers, request.baseUrl)
      yield {
        request,
        response,
        receivedAt: startedAt,
        definition: { status: 200, proxyBaseUrl: request.baseUrl },
        ...{ sequence: index, stub: undefined, subEvents: undefined },
        ...{ responseBytes: 0, processTime: 0, addedDelay: 0, responseSendTime: 0 },
      }
    }
  }

  /**
   * Stubs name no host, so that they answer on localhost. But where several hosts share a method and path, only the
   * busiest can have it so; the stubs of the others are bound to their host, and are tried first.
   */
  bindToHost(stub: Stub, request: MockRequest): Stub {
    const rivals = [...(this.#hostsByRoute.get(routeOf(request.method, request.path)) ?? [])]
    const [busiest] = rivals.toSorted((a, b) => (this.hosts.get(b) ?? 0) - (this.hosts.get(a) ?? 0))
    if (busiest === request.authority || stub.request.host) return stub
    const sharesName = rivals.some(
      (rival) => rival !== request.authority && rival.replace(/:\d+$/, '') === request.host,
    )
    const pattern = { ...stub.request, host: { equalTo: request.host }, ...(sharesName && { port: request.port }) }
    return { ...stub, request: pattern, priority: DEFAULT_PRIORITY - 1 }
  }

  #survey(index: number): void {
    const { request, response, startedDateTime = '' } = this.har.entry(index)
    const url = /^https?:/i.test(request.url) && URL.canParse(request.url) ? new URL(request.url) : undefined
    if (!url) {
      this.#skip('not an http or https URL', request.url.slice(0, 40))
      return
    }

    const { onlyHosts } = this.options
    const isWanted = onlyHosts?.some((name) => [url.host, url.hostname].includes(name.toLowerCase())) ?? true
    const flaw = flawOf(request.method, response)
    if (!flaw) this.hosts.set(url.host, (this.hosts.get(url.host) ?? 0) + 1)
    else if (isWanted) this.#skip(flaw, `${request.method} ${url.origin}${url.pathname}`)
    if (flaw || !isWanted) return

    const route = routeOf(request.method, url.pathname)
    this.#hostsByRoute.set(route, (this.#hostsByRoute.get(route) ?? new Set<string>()).add(url.host))
    this.#chosen.push({ index, startedAt: Date.parse(startedDateTime) || (this.#chosen.at(-1)?.startedAt ?? 0) })
  }

  #skip(reason: string, request: string): void {
    const requests = this.skipped.get(reason) ?? []
    this.skipped.set(reason, requests)
    requests.push(request)
  }
}

function routeOf(method: string, path: string): string {
  return `${method.toUpperCase()} ${path}`
}
