import type { TrafficEvent } from '../transport/options.ts'

const HTTP2_PREFACE = 'PRI * HTTP/2'
const BASIC_CREDENTIALS = /^((?:proxy-)?authorization:[ \t]*basic +)\S+/gim
/** More than any header line of basic credentials needs. */
const MAX_LINE_KEPT = 1024

/** What `--print-all-network-traffic` says. The admin API's password travels in these bytes, and is kept out. */
export class TrafficLog {
  /** By peer, the line that its last bytes left unfinished. */
  readonly #unfinished = new Map<string, string>()
  readonly #speaksHttp2 = new Set<string>()

  constructor(private readonly hasAdminPassword: boolean) {}

  describe({ kind, peer, bytes }: TrafficEvent): string {
    if (!bytes) {
      this.#unfinished.delete(peer)
      this.#speaksHttp2.delete(peer)
      return `${peer} ${kind}`
    }
    const text = bytes.toString().replaceAll('\r\n', '\n')
    if (kind === 'outgoing') return `${peer} ${kind}:\n${text}`
    if (this.hasAdminPassword && text.startsWith(HTTP2_PREFACE)) this.#speaksHttp2.add(peer)
    // Its headers are packed, so there is no telling which bytes to hide.
    if (this.#speaksHttp2.has(peer)) return `${peer} ${kind}: ${bytes.length} bytes of HTTP/2 (hidden)`
    return `${peer} ${kind}:\n${this.#masked(peer, text)}`
  }

  /** A header may arrive in pieces, so each is read after what came before it on its line. */
  #masked(peer: string, text: string): string {
    const before = this.#unfinished.get(peer) ?? ''
    const whole = before + text
    const lineStart = whole.lastIndexOf('\n') + 1
    this.#unfinished.set(peer, whole.slice(lineStart, lineStart + MAX_LINE_KEPT))
    const hide = (line: string, start: string): string => start.padEnd(line.length, '*')
    return whole.replace(BASIC_CREDENTIALS, hide).slice(before.length)
  }
}
