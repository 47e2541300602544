import { HeaderList } from '../model/headers.ts'
import { emptyResponse } from '../model/plain-responses.ts'
import type { MockRequest } from '../model/request.ts'
import type { MockResponse } from '../model/response.ts'

const METHODS = 'OPTIONS,GET,POST,PUT,PATCH,DELETE'
const MAX_AGE_SECONDS = '1800'

export function isPreflight({ method, headers }: MockRequest): boolean {
  return method === 'OPTIONS' && headers.has('origin') && headers.has('access-control-request-method')
}

/** Allows whatever the browser asks for. */
export function preflightResponse(request: MockRequest): MockResponse {
  const headers = HeaderList.from({
    'Access-Control-Max-Age': MAX_AGE_SECONDS,
    'Access-Control-Allow-Methods': METHODS,
    'Access-Control-Allow-Headers': request.headers.getAll('access-control-request-headers').join().replaceAll(' ', ''),
  })
  return allowOrigin(request, emptyResponse(200, headers))
}

/** Lets the request's origin read the response. A response that names an origin itself is left alone: browsers refuse two. */
export function allowOrigin(request: MockRequest, response: MockResponse): MockResponse {
  const origin = request.headers.get('origin')
  if (origin === undefined || response.headers.has('access-control-allow-origin')) return response
  const headers = response.headers
    .append('Access-Control-Allow-Origin', origin)
    .with('Access-Control-Allow-Credentials', 'true')
    .append('Vary', 'Origin')
  return { ...response, headers }
}
