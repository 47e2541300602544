import type { MethodPattern } from '../model/request-pattern.ts'
import { MappingBuilder } from './mapping-builder.ts'
import { requestedFor } from './request-pattern-builder.ts'
import { aResponse } from './responses.ts'
import { anyUrl, type UrlInput } from './url-patterns.ts'

/** Begins a stub for this method, or for a choice such as `{ oneOf: ['PUT', 'PATCH'] }`. */
export function request(method: MethodPattern, url: UrlInput): MappingBuilder {
  return new MappingBuilder({ request: requestedFor(method, url).build() }).willReturn(aResponse())
}

/** Begins a stub for `GET` requests. */
export function get(url: UrlInput): MappingBuilder {
  return request('GET', url)
}

/** Begins a stub for `POST` requests. */
export function post(url: UrlInput): MappingBuilder {
  return request('POST', url)
}

/** Begins a stub for `PUT` requests. */
export function put(url: UrlInput): MappingBuilder {
  return request('PUT', url)
}

/** Begins a stub for `DELETE` requests. */
export function del(url: UrlInput): MappingBuilder {
  return request('DELETE', url)
}

/** Begins a stub for `PATCH` requests. */
export function patch(url: UrlInput): MappingBuilder {
  return request('PATCH', url)
}

/** Begins a stub for `HEAD` requests. */
export function head(url: UrlInput): MappingBuilder {
  return request('HEAD', url)
}

/** Begins a stub for `OPTIONS` requests. */
export function options(url: UrlInput): MappingBuilder {
  return request('OPTIONS', url)
}

/** Begins a stub for `TRACE` requests. */
export function trace(url: UrlInput): MappingBuilder {
  return request('TRACE', url)
}

/** Begins a stub for `GET` and `HEAD` requests. */
export function getOrHead(url: UrlInput): MappingBuilder {
  return request('GET_OR_HEAD', url)
}

/** Begins a stub for requests of any method. */
export function any(url: UrlInput): MappingBuilder {
  return request('ANY', url)
}

/** Begins a stub for the requests that the custom matcher of this name accepts. */
export function requestMatching(name: string, parameters?: object): MappingBuilder {
  return any(anyUrl()).andMatching(name, parameters)
}

/** A stub that passes every request on to another server. */
export function proxyAllTo(baseUrl: string): MappingBuilder {
  return any(anyUrl()).willReturn(aResponse().proxiedFrom(baseUrl))
}
