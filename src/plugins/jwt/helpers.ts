import type { KeyObject } from 'node:crypto'
import { printJson } from '../../dialects/json/print.ts'
import { type JsonObject, objectFrom } from '../../dialects/json/value.ts'
import { type Helper, type HelperCall, inlineError } from '../../templating/helper.ts'
import { spendOnValue } from '../../templating/helpers/arguments.ts'
import { printValue } from '../../templating/values.ts'
import { BadInput, reportingInPlace, SIGNING_STEPS } from '../keys/helper-calls.ts'
import { parsePrivateKey, parsePublicKey } from '../keys/pem.ts'
import { payloadFor } from './claims.ts'
import { type JwtKeys, jwtKeysOf } from './settings.ts'
import { type JwtKey, signatureOf } from './signatures.ts'

export const jwt = reportingInPlace((call) => {
  const alg = printValue(call.named.get('alg') ?? 'HS256')
  const signer = signerFor(call, alg)
  if (!signer) throw new BadInput('alg must be one of: HS256, RS256, ES256')
  call.spend(SIGNING_STEPS)
  spendOnValue(call, [...call.named.values()])
  const parts = [{ ...signer.header, alg, typ: 'JWT' }, payloadFor(call.named, call.services.now())]
  const signed = parts.map(encodePart).join('.')
  return `${signed}.${signatureOf(signed, signer.key).toString('base64url')}`
})

export const jwks: Helper = (call) => {
  const alg = printValue(call.named.get('alg') ?? 'RS256')
  if (alg !== 'RS256' && alg !== 'ES256') return inlineError('alg must be one of: RS256, ES256')
  const keys = jwtKeysOf(call.services) as JwtKeys
  const prefix = prefixOf(alg)
  const { kty, ...numbers } = (call.compiled(parsePublicKey, keys[`${prefix}PublicKey`]) as KeyObject).export({
    format: 'jwk',
  })
  return printJson({ keys: [{ kty, kid: keys[`${prefix}PublicKeyId`], use: 'sig', alg, ...numbers }] })
}

export const claimsObject: Helper = ({ named }) => objectFrom(named)

function signerFor(call: HelperCall, alg: string): { key: JwtKey; header: JsonObject } | undefined {
  const keys = jwtKeysOf(call.services) as JwtKeys
  if (alg === 'HS256') return { key: keys.hs256Secret, header: {} }
  if (alg !== 'RS256' && alg !== 'ES256') return undefined
  const prefix = prefixOf(alg)
  const key = call.compiled(parsePrivateKey, keys[`${prefix}PrivateKey`]) as KeyObject
  return { key, header: { kid: keys[`${prefix}PublicKeyId`] } }
}

function prefixOf(alg: 'RS256' | 'ES256'): 'rs256' | 'es256' {
  return alg === 'RS256' ? 'rs256' : 'es256'
}

function encodePart(part: JsonObject): string {
  return Buffer.from(printJson(part)).toString('base64url')
}
