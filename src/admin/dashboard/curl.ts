import type { MockRequest } from '../../model/request.ts'
import { isPastable, printCommand, shellWord } from './shell.ts'

/** Linux allows one argument 128 kB. */
const MAX_ARGUMENT_BYTES = 64 * 1024
// curl sets these itself, for its own connection.
const OF_THE_CONNECTION = [
  ...['host', 'content-length', 'transfer-encoding', 'connection', 'proxy-connection', 'keep-alive'],
  ...['expect', 'upgrade', 'http2-settings'],
]
const PLAIN_TARGET = /^\/[!-"$-~]*$/

const word = (text: string): string => shellWord(Buffer.from(text))

/**
 * A command for a POSIX shell that sends a request again, byte for byte. It always goes to this server, whatever host
 * the request named.
 * @param caller The dashboard's own request, which tells how its user reaches this server.
 */
export function curlCommand(request: MockRequest, caller: MockRequest, namespace: string): string {
  const { body } = request
  const isPiped = body.length > MAX_ARGUMENT_BYTES || !isPastable(body)
  const data = isPiped ? '--data-binary @-' : `--data-raw ${shellWord(body)}`
  const start = ['curl', ...methodOptions(request), ...targetOptions(request, caller, namespace)].join(' ')
  const lines = [start, ...headerOptions(request, caller), ...(body.length > 0 ? [data] : [])]
  return (isPiped ? `${printCommand(body)} |\n` : '') + lines.join(' \\\n  ')
}

function methodOptions({ method, body }: MockRequest): string[] {
  if (method === (body.length > 0 ? 'POST' : 'GET')) return []
  return method === 'HEAD' && body.length === 0 ? ['--head'] : ['-X', word(method)]
}

function targetOptions(request: MockRequest, caller: MockRequest, namespace: string): string[] {
  const origin = `${caller.scheme}://${caller.authority}`
  if (request.browserProxyRequest) return ['--proxy', word(origin), "--noproxy ''", ...urlOptions(request.absoluteUrl)]
  const target = (namespace && `/__ns/${namespace}`) + request.url
  // In a URL, curl would drop what follows a `#`, and escape what is not ASCII.
  return PLAIN_TARGET.test(target) ? urlOptions(origin + target) : ['--request-target', word(target), word(origin)]
}

function urlOptions(url: string): string[] {
  return [...(/[[\]{}]/.test(url) ? ['--globoff'] : []), ...(url.includes('/.') ? ['--path-as-is'] : []), word(url)]
}

function headerOptions({ headers, body, authority, browserProxyRequest }: MockRequest, caller: MockRequest): string[] {
  // The journal holds the body with its gzip undone.
  const isUnzipped = /gzip/i.test(headers.get('content-encoding') ?? '')
  const kept = headers.without(...OF_THE_CONNECTION, ...(isUnzipped ? ['content-encoding'] : []))
  const defaults = ['Accept', 'User-Agent', ...(body.length > 0 ? ['Content-Type'] : [])]
  const lines = [
    ...(authority === caller.authority || browserProxyRequest ? [] : [`Host: ${authority}`]),
    // To curl, `Name;` is an empty header, and `Name:` leaves one of its own out.
    ...[...kept].map(([name, value]) => (value === '' ? `${name};` : `${name}: ${value}`)),
    ...defaults.filter((name) => !headers.has(name)).map((name) => `${name}:`),
  ]
  const options = lines.map((line) => `-H ${shellWord(Buffer.from(line, 'latin1'))}`)
  return headers.has('accept-encoding') ? [...options, '--compressed'] : options
}
