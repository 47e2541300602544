import type { HeaderList } from '../model/headers.ts'
import { VERSION } from '../model/version.ts'
import { UpstreamError } from './upstream-error.ts'

export const USER_AGENT = `Stubwire/${VERSION}`

/** Counts a request's way through Stubwire servers. A call straight to another service does not carry it. */
export const HOPS_HEADER = 'X-Stubwire-Hops'

/** A stub may call another stub, so only a long chain of such hops is taken for a loop. */
const MAX_HOPS = 20

/** How many Stubwire servers a request is known to have come through. */
export function hopsOf(headers: HeaderList): number {
  const counted = Number(headers.get(HOPS_HEADER))
  if (counted > 0) return counted
  return headers.get('user-agent')?.startsWith('Stubwire/') ? 1 : 0
}

/** Throws an `UpstreamError` if a request has come too far to be passed on again. */
export function refuseLoop(target: URL, hops: number): void {
  if (hops < MAX_HOPS) return
  const reason = `the request has come through ${MAX_HOPS} stubs, so the proxy points at itself, in a loop`
  throw new UpstreamError('loop', `${target.origin} was not called: ${reason}.`)
}
