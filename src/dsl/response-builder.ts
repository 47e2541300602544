import { types } from 'node:util'
import { entriesOf, type JsonObject } from '../dialects/json/value.ts'
import type { DelayDistribution, Fault as FaultName, HeaderValues, ResponseDefinition } from '../model/mapping.ts'
import { DataBuilder } from './data-builder.ts'
import { copyJson, type JsonInput, toDocument } from './json-input.ts'
import { withHeaderValues } from './named-members.ts'
import { toBase64 } from './value-patterns.ts'

/** A way to break the connection instead of answering. */
export type Fault = FaultName

/** The ways to break the connection instead of answering. The plain strings work too. */
export const Fault: { readonly [Name in Fault]: Name } = Object.freeze({
  CONNECTION_RESET_BY_PEER: 'CONNECTION_RESET_BY_PEER',
  EMPTY_RESPONSE: 'EMPTY_RESPONSE',
  MALFORMED_RESPONSE_CHUNK: 'MALFORMED_RESPONSE_CHUNK',
  RANDOM_DATA_THEN_CLOSE: 'RANDOM_DATA_THEN_CLOSE',
})

const NO_BODY = { body: undefined, jsonBody: undefined, base64Body: undefined, bodyFileName: undefined }

/** Describes a response. Of several bodies the last one counts. Times are in milliseconds. */
export class ResponseDefinitionBuilder extends DataBuilder<ResponseDefinition> {
  /** The status code, or a template that gives one. */
  withStatus(status: number | `${string}{{${string}`): this {
    return this.with({ status })
  }

  /** The text after the status code. HTTP/2 has none. */
  withStatusMessage(statusMessage: string): this {
    return this.with({ statusMessage })
  }

  /** Adds a header, beside any of the same name. Only `Content-Type` is replaced. */
  withHeader(name: string, ...values: [string, ...string[]]): this {
    return this.with({ headers: withHeaderValues(this.data.headers, name, values) })
  }

  /** `withHeader` for each member. */
  withHeaders(headers: HeaderValues): this {
    const add = (all: HeaderValues | undefined, [name, values]: [string, string | string[]]): HeaderValues =>
      withHeaderValues(all, name, [values].flat())
    return this.with({ headers: entriesOf(headers).reduce(add, this.data.headers) })
  }

  /** Sends this text or these bytes. */
  withBody(body: string | Uint8Array): this {
    if (typeof body === 'string') return this.with({ ...NO_BODY, body })
    if (types.isUint8Array(body)) return this.withBase64Body(toBase64(body))
    throw new TypeError('withBody takes a string or bytes. For JSON, use withJsonBody or okJson.')
  }

  /** Sends this JSON, and sets no content type: `okJson` does both. A string is sent as it is. */
  withJsonBody(json: JsonInput): this {
    const document = toDocument(json)
    return typeof document === 'string' ? this.withBody(document) : this.with({ ...NO_BODY, jsonBody: document })
  }

  /** Sends the bytes that this Base64 spells. */
  withBase64Body(base64Body: string): this {
    return this.with({ ...NO_BODY, base64Body })
  }

  /** Sends a file under `__files`. */
  withBodyFile(bodyFileName: string): this {
    return this.with({ ...NO_BODY, bodyFileName })
  }

  /** Sends the body uncompressed, even to a client that accepts gzip. */
  withGzipDisabled(disabled = true): this {
    return disabled ? this.withHeader('Content-Encoding', 'none') : this
  }

  /** Waits before answering. */
  withFixedDelay(milliseconds: number): this {
    return this.with({ fixedDelayMilliseconds: milliseconds })
  }

  /** Waits for a time that is drawn anew for each reply. */
  withRandomDelay(distribution: DelayDistribution): this {
    return this.with({ delayDistribution: copyJson(distribution) })
  }

  /** Waits as real services do: mostly about `median`, with a tail that grows with `sigma` (try 0.25). */
  withLogNormalRandomDelay(median: number, sigma: number, maxValue?: number): this {
    return this.withRandomDelay({ type: 'lognormal', median, sigma, maxValue })
  }

  /** Waits for any time between the two. */
  withUniformRandomDelay(lower: number, upper: number): this {
    return this.withRandomDelay({ type: 'uniform', lower, upper })
  }

  /** Sends the body in pieces, spread over `totalDuration`. */
  withChunkedDribbleDelay(numberOfChunks: number, totalDuration: number): this {
    return this.with({ chunkedDribbleDelay: { numberOfChunks, totalDuration } })
  }

  /** Breaks the connection instead of answering. */
  withFault(fault: Fault): this {
    return this.with({ fault })
  }

  /** Replaces the list of transformers. `response-template` turns templating on. */
  withTransformers(...names: string[]): this {
    return this.with({ transformers: names })
  }

  /** Gives the transformers a parameter. Templates read it as `parameters.name`. */
  withTransformerParameter(name: string, value: JsonInput): this {
    return this.withTransformerParameters({ [name]: value })
  }

  /** `withTransformerParameter` for each member. */
  withTransformerParameters(parameters: object): this {
    const added = copyJson(parameters as JsonObject)
    return this.with({ transformerParameters: { ...this.data.transformerParameters, ...added } })
  }

  /** Applies only this transformer, with one parameter. */
  withTransformer(name: string, parameterName: string, parameterValue: JsonInput): this {
    return this.withTransformers(name).withTransformerParameter(parameterName, parameterValue)
  }

  /** Passes the request on to another server, and answers with its reply. */
  proxiedFrom(baseUrl: string): ProxyResponseDefinitionBuilder {
    return new ProxyResponseDefinitionBuilder({ ...this.data, proxyBaseUrl: baseUrl })
  }
}

/** Describes a response that comes from another server. */
export class ProxyResponseDefinitionBuilder extends ResponseDefinitionBuilder {
  /** Adds a header to the request that is passed on. */
  withAdditionalRequestHeader(name: string, value: string): this {
    const additionalProxyRequestHeaders = withHeaderValues(this.data.additionalProxyRequestHeaders, name, [value])
    return this.with({ additionalProxyRequestHeaders })
  }

  /** Takes a header off the request that is passed on. */
  withRemoveRequestHeader(name: string): this {
    // WireMock removes only names that are listed in lower case.
    return this.with({
      removeProxyRequestHeaders: [...(this.data.removeProxyRequestHeaders ?? []), name.toLowerCase()],
    })
  }

  /** Takes this beginning off the path before it is passed on. */
  withProxyUrlPrefixToRemove(prefix: string): this {
    return this.with({ proxyUrlPrefixToRemove: prefix })
  }
}
