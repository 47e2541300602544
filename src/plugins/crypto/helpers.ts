import { createHash, createHmac, type KeyObject, sign as signBytes, type X509Certificate } from 'node:crypto'
import { inflateRawSync, inflateSync } from 'node:zlib'
import md2 from 'js-md2'
import { codeOf } from '../../model/errors.ts'
import type { HelperCall } from '../../templating/helper.ts'
import { inputText, spendOnText } from '../../templating/helpers/arguments.ts'
import { isNull, printValue } from '../../templating/values.ts'
import { BadInput, reportingInPlace, SIGNING_STEPS } from '../keys/helper-calls.ts'
import { parseCertificate, parsePrivateKey } from '../keys/pem.ts'
import type { SigningKeys } from './settings.ts'

const DIGESTS = [
  'sha-1',
  'sha-224',
  'sha-256',
  'sha-384',
  'sha-512',
  'sha3-224',
  'sha3-256',
  'sha3-384',
  'sha3-512',
  'md2',
  'md5',
]
const ENCODINGS = ['hex', 'base64'] as const
const MAX_INFLATED_BYTES = 10 * 1024 * 1024
/** How many times its length a text counts for against a template's limit on work. */
const MD2_SLOWNESS = 50

export const hash = reportingInPlace((call) => {
  const algorithm = option(call, 'algorithm', DIGESTS)
  const encoding = option(call, 'encoding', ENCODINGS)
  const text = input(call)
  if (algorithm !== 'md2') return createHash(algorithm.replace('sha-', 'sha')).update(text).digest(encoding)
  // OpenSSL 3 has dropped MD2.
  spendOnText(call, text.length * MD2_SLOWNESS)
  return Buffer.from(md2(text), 'hex').toString(encoding)
})

export const sign = reportingInPlace((call) => {
  const algorithm = option(call, 'algorithm', ['rsa-sha256', 'hmac-sha256'], 'rsa-sha256')
  const encoding = option(call, 'encoding', ENCODINGS, 'base64')
  const text = input(call)
  const { hmacSecret, rsa256PrivateKey } = keysOf(call)
  if (algorithm === 'hmac-sha256') return createHmac('sha256', hmacSecret).update(text).digest(encoding)
  call.spend(SIGNING_STEPS)
  return signBytes('sha256', Buffer.from(text), call.compiled(parsePrivateKey, rsa256PrivateKey) as KeyObject).toString(
    encoding,
  )
})

export const x509Certificate = reportingInPlace((call) => {
  const pem = keysOf(call).x509Certificate
  if (option(call, 'format', ['pem', 'base64'], 'pem') === 'pem') return pem
  return (call.compiled(parseCertificate, pem) as X509Certificate).raw.toString('base64')
})

export const base64Inflate = reportingInPlace((call) => {
  // A `+` that was not escaped in the query has become a space by now.
  const bytes = Buffer.from(input(call).replaceAll(' ', '+'), 'base64')
  for (const inflate of [inflateRawSync, inflateSync]) {
    const text = tryInflating(inflate, bytes)
    if (text === undefined) continue
    spendOnText(call, text.length)
    return text
  }
  throw new BadInput('expected DEFLATE data in base64')
})

function tryInflating(inflate: typeof inflateSync, bytes: Buffer): string | undefined {
  try {
    return inflate(bytes, { maxOutputLength: MAX_INFLATED_BYTES }).toString()
  } catch (error) {
    if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE') return undefined
    throw new BadInput(`the data inflates to more than the limit of ${MAX_INFLATED_BYTES} bytes`)
  }
}

function input(call: HelperCall): string {
  if (!call.isBlock && isNull(call.args[0])) throw new BadInput('expected a value, or a block of text')
  return inputText(call)
}

function option<const T extends string>(call: HelperCall, name: string, allowed: readonly T[], fallback?: T): T {
  const given = printValue(call.named.get(name) ?? fallback).toLowerCase()
  const value = allowed.find((candidate) => candidate === given)
  if (value === undefined) throw new BadInput(`${name} must be one of: ${allowed.join(', ')}`)
  return value
}

function keysOf({ services }: HelperCall): SigningKeys {
  return services.settings.extended?.certificate as SigningKeys
}
