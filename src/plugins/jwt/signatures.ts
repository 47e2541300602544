import { constants, createHmac, type KeyObject, sign, timingSafeEqual, verify } from 'node:crypto'

/** A shared secret, or one half of a key pair. */
export type JwtKey = string | KeyObject

/** The signature of a token's first two parts, with SHA-256 and whichever scheme the key is for. */
export function signatureOf(signed: string, key: JwtKey): Buffer {
  if (typeof key === 'string') return createHmac('sha256', key).update(signed).digest()
  return sign('sha256', Buffer.from(signed), { key, dsaEncoding: 'ieee-p1363' })
}

/**
 * Whether a signature holds. The algorithm comes from the token, so it must fit the kind of key: otherwise a token
 * could have a public key used as its shared secret.
 */
export function isSignedBy(algorithm: unknown, signed: string, signature: Buffer, key: JwtKey): boolean {
  const [, family, bits] = (typeof algorithm === 'string' && /^(HS|RS|PS|ES)(256|384|512)$/.exec(algorithm)) || []
  if (!family) return false
  if (typeof key === 'string') {
    const expected = createHmac(`sha${bits}`, key).update(signed).digest()
    return family === 'HS' && expected.length === signature.length && timingSafeEqual(expected, signature)
  }
  if (family === 'HS' || key.asymmetricKeyType !== (family === 'ES' ? 'ec' : 'rsa')) return false
  const padding = family === 'PS' ? constants.RSA_PKCS1_PSS_PADDING : constants.RSA_PKCS1_PADDING
  try {
    return verify(`sha${bits}`, Buffer.from(signed), { key, padding, dsaEncoding: 'ieee-p1363' }, signature)
  } catch {
    // A signature of the wrong length is an error to OpenSSL.
    return false
  }
}
