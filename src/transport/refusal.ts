import { STATUS_CODES } from 'node:http'
import { HeaderList } from '../model/headers.ts'
import type { MockResponse } from '../model/response.ts'

/** The transport's own answer to a request that it cannot pass on, or in place of a reply that it cannot send. */
export type Refusal = MockResponse<Buffer>

export function refusal(status: number, message: string): Refusal {
  const body = Buffer.from(`${message}\n`)
  const headers = new HeaderList(['Content-Type', 'text/plain; charset=utf-8', 'Content-Length', `${body.length}`])
  return { status, headers, body }
}

export function bodyTooLarge(limit: number, what = 'The request body'): Refusal {
  return refusal(413, `${what} is larger than the limit of ${limit} bytes. Raise it with --max-request-body-size.`)
}

export function headersTooLarge(limit: number): Refusal {
  return refusal(
    431,
    `The request's URL and headers are larger than the limit of ${limit} bytes. Raise it with --jetty-header-request-size.`,
  )
}

export function requestTooSlow(): Refusal {
  return refusal(408, 'The request took too long to arrive.')
}

/** A refusal as the last HTTP/1.1 message of a connection, one character a byte. */
export function printRefusal({ status, headers, body }: Refusal): string {
  const lines = [...headers.append('Connection', 'close')].map(([name, value]) => `${name}: ${value}\r\n`)
  return `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${body.toString('latin1')}`
}
