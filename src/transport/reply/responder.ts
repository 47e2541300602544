import type { MockRequest } from '../../model/request.ts'
import { FixedResponse, type MockResponse, type RequestHandler } from '../../model/response.ts'
import type { ListenerSettings } from '../options.ts'
import { acceptsGzip, isWorthZipping, Zipper } from './gzip.ts'
import { type Outgoing, prepareOutgoing } from './outgoing.ts'

/** What all the replies of a listener share: its handler, its settings, and the work done on earlier responses. */
export class Responder {
  readonly zipper = new Zipper()
  readonly #withBody = (response: MockResponse): Outgoing => prepareOutgoing(response, false, this.settings)

  constructor(
    readonly settings: ListenerSettings,
    readonly handler: RequestHandler,
  ) {}

  prepare(request: MockRequest, response: MockResponse): Outgoing {
    if (request.method === 'HEAD') return prepareOutgoing(response, true, this.settings)
    return response instanceof FixedResponse ? response.prepared(this.#withBody) : this.#withBody(response)
  }

  shouldZip(request: MockRequest, response: MockResponse, outgoing: Outgoing): boolean {
    if (!this.settings.gzip || !acceptsGzip(request)) return false
    return outgoing.zipped !== undefined || isWorthZipping(response, outgoing)
  }
}
