import { entriesOf, type JsonObject } from '../dialects/json/value.ts'
import type {
  JsonEqualityOptions,
  MultipartPattern,
  RequestPattern,
  XmlEqualityOptions,
} from '../model/request-pattern.ts'
import { URL_KEYS } from '../model/request-pattern.ts'
import { DataBuilder } from './data-builder.ts'
import { equalToJson, equalToXml } from './document-patterns.ts'
import type { Builder } from './inputs.ts'
import { copyJson, type JsonInput } from './json-input.ts'
import { withHeaderPattern, withMember } from './named-members.ts'
import { toUrlPattern, type UrlInput } from './url-patterns.ts'
import { absent, type MultiValueInput, matching, toValuePattern, type ValueInput } from './value-patterns.ts'

interface ContentTypeOption {
  /** `false` accepts any content type. To expect another one, use `withHeader`. */
  contentType?: boolean
}

/**
 * All that can be asked of a request, for stubbing and verifying alike. A second condition on the same header,
 * parameter or cookie replaces the first; conditions on the body add up.
 */
export abstract class RequestConditions<Data extends object> extends DataBuilder<Data> {
  protected abstract get request(): RequestPattern
  protected abstract withRequest(changes: RequestPattern): this

  /** Replaces the condition on the URL. */
  withUrl(url: UrlInput): this {
    return this.withRequest({ ...Object.fromEntries(URL_KEYS.map((key) => [key, undefined])), ...toUrlPattern(url) })
  }

  /** The request came over this scheme. */
  withScheme(scheme: 'http' | 'https'): this {
    return this.withRequest({ scheme })
  }

  /** The request was for this host name. */
  withHost(pattern: ValueInput): this {
    return this.withRequest({ host: toValuePattern(pattern) })
  }

  /** The request was for this port. */
  withPort(port: number): this {
    return this.withRequest({ port })
  }

  /** The request came from this address, or names it in `X-Forwarded-For`. */
  withClientIp(pattern: ValueInput): this {
    return this.withRequest({ clientIp: toValuePattern(pattern) })
  }

  /** The request has this header. */
  withHeader(name: string, pattern: MultiValueInput): this {
    return this.withRequest({ headers: withHeaderPattern(this.request.headers, name, toValuePattern(pattern)) })
  }

  /** The request lacks this header. */
  withoutHeader(name: string): this {
    return this.withHeader(name, absent())
  }

  /** A variable of the `urlPathTemplate` has this value. */
  withPathParam(name: string, pattern: ValueInput): this {
    return this.withRequest({ pathParameters: withMember(this.request.pathParameters, name, toValuePattern(pattern)) })
  }

  /** The query has this parameter. Use it with one of the `urlPath…` patterns, which leave the query free. */
  withQueryParam(name: string, pattern: MultiValueInput): this {
    const queryParameters = withMember(this.request.queryParameters, name, toValuePattern(pattern))
    return this.withRequest({ queryParameters })
  }

  /** `withQueryParam` for each member. */
  withQueryParams(patterns: Record<string, MultiValueInput>): this {
    return entriesOf(patterns).reduce((builder, [name, pattern]) => builder.withQueryParam(name, pattern), this)
  }

  /** The query lacks this parameter. */
  withoutQueryParam(name: string): this {
    return this.withQueryParam(name, absent())
  }

  /** The body is a URL-encoded form with this field. */
  withFormParam(name: string, pattern: MultiValueInput): this {
    return this.withRequest({ formParameters: withMember(this.request.formParameters, name, toValuePattern(pattern)) })
  }

  /** `withFormParam` for each member. */
  withFormParams(patterns: Record<string, MultiValueInput>): this {
    return entriesOf(patterns).reduce((builder, [name, pattern]) => builder.withFormParam(name, pattern), this)
  }

  /** The form lacks this field. */
  withoutFormParam(name: string): this {
    return this.withFormParam(name, absent())
  }

  /** The request has this cookie. */
  withCookie(name: string, pattern: ValueInput): this {
    return this.withRequest({ cookies: withMember(this.request.cookies, name, toValuePattern(pattern)) })
  }

  /** The request has these credentials. */
  withBasicAuth(username: string, password: string): this {
    return this.withRequest({ basicAuthCredentials: { username, password } })
  }

  /** The body fits this pattern, whatever its content type. */
  withRequestBody(pattern: ValueInput): this {
    return this.withRequest({ bodyPatterns: [...(this.request.bodyPatterns ?? []), toValuePattern(pattern)] })
  }

  /** The body is this JSON, sent as `application/json` in any charset. A string is JSON text. */
  withJsonBody(json: JsonInput, { contentType, ...options }: JsonEqualityOptions & ContentTypeOption = {}): this {
    return this.withRequestBody(equalToJson(json, options)).#withMediaType('application/json', contentType)
  }

  /** The body is this XML, sent as `application/xml` or `text/xml` in any charset. */
  withXmlBody(xml: string, { contentType, ...options }: XmlEqualityOptions & ContentTypeOption = {}): this {
    return this.withRequestBody(equalToXml(xml, options)).#withMediaType('(application|text)/xml', contentType)
  }

  /** The body is multipart and has such a part; see `aMultipart`. */
  withMultipartRequestBody(part: Builder<MultipartPattern>): this {
    return this.#withPart(part.build())
  }

  /** At least one part of the multipart body fits. */
  withAnyRequestBodyPart(part: Builder<MultipartPattern>): this {
    return this.#withPart({ ...part.build(), matchingType: 'ANY' })
  }

  /** Every part of the multipart body fits. */
  withAllRequestBodyParts(part: Builder<MultipartPattern>): this {
    return this.#withPart({ ...part.build(), matchingType: 'ALL' })
  }

  /** The custom matcher of this name, from an extension, agrees too. */
  andMatching(name: string, parameters: object = {}): this {
    return this.withRequest({ customMatcher: { name, parameters: copyJson(parameters as JsonObject) } })
  }

  #withPart(part: MultipartPattern): this {
    return this.withRequest({ multipartPatterns: [...(this.request.multipartPatterns ?? []), part] })
  }

  #withMediaType(mediaType: string, wanted = true): this {
    const stated = Object.keys(this.request.headers ?? {}).some((name) => name.toLowerCase() === 'content-type')
    return wanted && !stated ? this.withHeader('Content-Type', matching(`(?i)${mediaType} *(;.*)?`)) : this
  }
}
