import type { ListenerSettings } from '../options.ts'
import { headersTooLarge, type Refusal, refusal, requestTooSlow } from '../refusal.ts'

/** An error from Node's HTTP parser, or from the socket under it. */
export interface ClientError extends Error {
  code?: string
  reason?: string
}

/** What to tell a client whose request cannot be read. Nothing, if it is the connection that failed. */
export function explainClientError({ code, reason }: ClientError, settings: ListenerSettings): Refusal | undefined {
  switch (code) {
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return requestTooSlow()
    case 'HPE_HEADER_OVERFLOW':
      return headersTooLarge(settings.maxRequestHeaderSize)
    case 'HPE_INVALID_METHOD':
      return refusal(400, "The request does not start with a method that Node's HTTP parser knows.")
    case 'HPE_INVALID_URL':
      return refusal(400, `The URL is not valid: ${reason}. Percent-encode any character that is not ASCII.`)
    case 'HPE_INVALID_EOF_STATE':
      return refusal(400, 'The connection was closed before the request was complete.')
    default:
      return code?.startsWith('HPE_') ? refusal(400, `The request is not valid HTTP/1.1: ${reason}.`) : undefined
  }
}
