import type { MethodPattern, RequestPattern } from '../model/request-pattern.ts'
import { copyJson } from './json-input.ts'
import { RequestConditions } from './request-conditions.ts'
import { anyUrl, toUrlPattern, type UrlInput } from './url-patterns.ts'

/** Describes requests to verify or find. A stub's own builder can do that too. */
export class RequestPatternBuilder extends RequestConditions<RequestPattern> {
  protected get request(): RequestPattern {
    return this.data
  }

  protected withRequest(changes: RequestPattern): this {
    return this.with(changes)
  }
}

/** Requests with this method, or with a choice such as `{ oneOf: ['PUT', 'PATCH'] }`. */
export function requestedFor(method: MethodPattern, url: UrlInput): RequestPatternBuilder {
  return new RequestPatternBuilder(copyJson({ method, ...toUrlPattern(url) }))
}

/** `GET` requests for this URL. */
export function getRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('GET', url)
}

/** `POST` requests for this URL. */
export function postRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('POST', url)
}

/** `PUT` requests for this URL. */
export function putRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('PUT', url)
}

/** `DELETE` requests for this URL. */
export function deleteRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('DELETE', url)
}

/** `PATCH` requests for this URL. */
export function patchRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('PATCH', url)
}

/** `HEAD` requests for this URL. */
export function headRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('HEAD', url)
}

/** `OPTIONS` requests for this URL. */
export function optionsRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('OPTIONS', url)
}

/** `TRACE` requests for this URL. */
export function traceRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('TRACE', url)
}

/** Requests of any method for this URL. */
export function anyRequestedFor(url: UrlInput): RequestPatternBuilder {
  return requestedFor('ANY', url)
}

/** Requests that the custom matcher of this name accepts. */
export function requestMadeFor(name: string, parameters?: object): RequestPatternBuilder {
  return anyRequestedFor(anyUrl()).andMatching(name, parameters)
}
