import { tryParseJson } from '../../dialects/json/parse.ts'
import { isJsonObject, type JsonObject } from '../../dialects/json/value.ts'
import type { RequestView } from '../../model/request.ts'

/** A token, read leniently. A part that is not a JSON object is undefined. */
export interface Token {
  header: JsonObject | undefined
  payload: JsonObject | undefined
  /** The text that the signature is over, and the signature. */
  signed: string
  signature: Buffer
}

/** The token in a request's first `Authorization` header, whatever its scheme. */
export const TOKEN: RequestView<Token | undefined> = {
  read({ headers }) {
    const value = headers.get('authorization')
    if (!value) return undefined
    const parts = value.slice(value.indexOf(' ') + 1).split('.')
    const [header = '', payload = '', signature = ''] = parts.length < 2 ? [] : parts
    return {
      header: decodePart(header),
      payload: decodePart(payload),
      signed: `${header}.${payload}`,
      signature: decodeSignature(parts.length === 3 ? signature : ''),
    }
  },
}

// Node takes either base64 alphabet, with or without padding.
function decodePart(part: string): JsonObject | undefined {
  const value = tryParseJson(Buffer.from(part, 'base64url').toString(), 'strict')
  return isJsonObject(value) ? value : undefined
}

/** Node skips what is not base64, and spare bits too, which would let a token that was tampered with pass. */
function decodeSignature(part: string): Buffer {
  const bytes = Buffer.from(part, 'base64url')
  return part === bytes.toString('base64url') || part === bytes.toString('base64') ? bytes : Buffer.alloc(0)
}
