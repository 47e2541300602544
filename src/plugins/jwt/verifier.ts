import type { KeyObject } from 'node:crypto'
import { isJsonNumber } from '../../dialects/json/value.ts'
import type { InnerServices } from '../../model/services.ts'
import { parsePublicKey } from '../keys/pem.ts'
import { type JwtKeys, jwtKeysOf } from './settings.ts'
import { isSignedBy, type JwtKey } from './signatures.ts'
import type { Token } from './token.ts'

/** Says why a token is not valid; undefined if it is. */
export type Verifier = (token: Token, services: InnerServices) => string | undefined

/** @param givenKeys The only keys to accept. If there are none, the server's own are. */
export function createVerifier(givenKeys: JwtKey[]): Verifier {
  const parsed = new WeakMap<JwtKeys, JwtKey[]>()
  const serverKeys = (services: InnerServices): JwtKey[] => {
    // Keys that have not been made yet cannot have signed anything.
    const keys = jwtKeysOf(services)
    if (!keys) return []
    if (!parsed.has(keys)) {
      const publicKeys = [keys.rs256PublicKey, keys.es256PublicKey].map((text) => parsePublicKey(text) as KeyObject)
      parsed.set(keys, [keys.hs256Secret, ...publicKeys])
    }
    return parsed.get(keys) as JwtKey[]
  }

  return ({ header, payload, signed, signature }, services) => {
    if (!header || !payload) return 'it is not a JWT'
    const keys = givenKeys.length > 0 ? givenKeys : serverKeys(services)
    if (!keys.some((key) => isSignedBy(header.alg, signed, signature, key))) return 'its signature does not hold'
    const { exp = Number.POSITIVE_INFINITY, nbf = 0 } = payload
    if (!isJsonNumber(exp) || !isJsonNumber(nbf)) return 'its `exp` or `nbf` is not a number'
    const now = services.now() / 1000
    if (now >= Number(exp)) return 'it has expired'
    return now < Number(nbf) ? 'it is not valid yet' : undefined
  }
}
