import type { MockRequest } from '../../model/request.ts'
import type { MockResponse, RequestHandler } from '../../model/response.ts'
import type { ListenerSettings } from '../options.ts'
import { acceptsGzip, isWorthZipping, Zipper } from './gzip.ts'
import { type Outgoing, prepareOutgoing } from './outgoing.ts'

/** What all the replies of a listener share: its handler, its settings, and the work done on earlier responses. */
export class Responder {
  readonly zipper = new Zipper()
  readonly #prepared = new WeakMap<MockResponse, Outgoing>()

  constructor(
    readonly settings: ListenerSettings,
    readonly handler: RequestHandler,
  ) {}

  /** A frozen response cannot change, so it is prepared only once. */
  prepare(request: MockRequest, response: MockResponse): Outgoing {
    if (request.method === 'HEAD') return prepareOutgoing(response, true, this.settings)
    let outgoing = this.#prepared.get(response)
    if (!outgoing) {
      outgoing = prepareOutgoing(response, false, this.settings)
      if (Object.isFrozen(response)) this.#prepared.set(response, outgoing)
    }
    return outgoing
  }

  shouldZip(request: MockRequest, response: MockResponse, outgoing: Outgoing): boolean {
    if (!this.settings.gzip || !acceptsGzip(request)) return false
    return outgoing.zipped !== undefined || isWorthZipping(response, outgoing)
  }
}
