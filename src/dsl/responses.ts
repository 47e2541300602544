import type { JsonInput } from './json-input.ts'
import { ResponseDefinitionBuilder } from './response-builder.ts'

/** Begins a response: 200, with no headers and no body. */
export function aResponse(): ResponseDefinitionBuilder {
  return status(200)
}

/** Begins a response with this status code. */
export function status(code: number): ResponseDefinitionBuilder {
  return new ResponseDefinitionBuilder({ status: code })
}

/** 200, with this body if one is given. */
export function ok(body?: string | Uint8Array): ResponseDefinitionBuilder {
  return body === undefined ? aResponse() : aResponse().withBody(body)
}

/** 200, with this content type and body. */
export function okForContentType(contentType: string, body: string | Uint8Array): ResponseDefinitionBuilder {
  return ok(body).withHeader('Content-Type', contentType)
}

/** 200, with this JSON as `application/json`. A string is JSON text, and is sent as it is. */
export function okJson(json: JsonInput): ResponseDefinitionBuilder {
  return jsonResponse(json, 200)
}

/** Like `okJson`, with any status code. */
export function jsonResponse(json: JsonInput, code: number): ResponseDefinitionBuilder {
  return status(code).withJsonBody(json).withHeader('Content-Type', 'application/json')
}

/** 200, with this body as `application/xml`. */
export function okXml(xml: string): ResponseDefinitionBuilder {
  return okForContentType('application/xml', xml)
}

/** 200, with this body as `text/xml`. */
export function okTextXml(xml: string): ResponseDefinitionBuilder {
  return okForContentType('text/xml', xml)
}

/** 301 Moved Permanently, to this location. */
export function permanentRedirect(location: string): ResponseDefinitionBuilder {
  return status(301).withHeader('Location', location)
}

/** 302 Found, to this location. */
export function temporaryRedirect(location: string): ResponseDefinitionBuilder {
  return status(302).withHeader('Location', location)
}

/** 303 See Other, to this location. */
export function seeOther(location: string): ResponseDefinitionBuilder {
  return status(303).withHeader('Location', location)
}

/** 201 Created. */
export function created(): ResponseDefinitionBuilder {
  return status(201)
}

/** 204 No Content. */
export function noContent(): ResponseDefinitionBuilder {
  return status(204)
}

/** 400 Bad Request. */
export function badRequest(): ResponseDefinitionBuilder {
  return status(400)
}

/** 401 Unauthorized. */
export function unauthorized(): ResponseDefinitionBuilder {
  return status(401)
}

/** 403 Forbidden. */
export function forbidden(): ResponseDefinitionBuilder {
  return status(403)
}

/** 404 Not Found. */
export function notFound(): ResponseDefinitionBuilder {
  return status(404)
}

/** 422 Unprocessable Content. */
export function badRequestEntity(): ResponseDefinitionBuilder {
  return status(422)
}

/** 500 Internal Server Error. */
export function serverError(): ResponseDefinitionBuilder {
  return status(500)
}

/** 503 Service Unavailable. */
export function serviceUnavailable(): ResponseDefinitionBuilder {
  return status(503)
}
