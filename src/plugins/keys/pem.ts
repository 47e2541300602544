import { createPrivateKey, createPublicKey, type KeyObject, X509Certificate } from 'node:crypto'

// WireMock's extensions put PKCS#8 and SPKI under labels that announce PKCS#1, so a label says nothing: each form is tried.

/** A private key in PKCS#8, PKCS#1 or SEC 1, with any PEM frame or none. Undefined if it is none of these. */
export function parsePrivateKey(text: string): KeyObject | undefined {
  const key = derOf(text)
  return firstOf(
    (['pkcs8', 'pkcs1', 'sec1'] as const).map((type) => () => createPrivateKey({ key, type, format: 'der' })),
  )
}

/** A public key in SPKI or PKCS#1, or that of a certificate, with any PEM frame or none. */
export function parsePublicKey(text: string): KeyObject | undefined {
  const key = derOf(text)
  const bare = (['spki', 'pkcs1'] as const).map((type) => () => createPublicKey({ key, type, format: 'der' }))
  return firstOf(bare) ?? parseCertificate(text)?.publicKey
}

export function parseCertificate(text: string): X509Certificate | undefined {
  return firstOf([() => new X509Certificate(derOf(text))])
}

/** An RSA key as WireMock's extensions show it, odd label and single line included. Any other key is ordinary PEM. */
export function printKey(key: KeyObject): string {
  const type = key.type === 'private' ? 'pkcs8' : 'spki'
  if (key.asymmetricKeyType !== 'rsa') return key.export({ type, format: 'pem' }) as string
  const label = `RSA ${key.type.toUpperCase()} KEY`
  return `-----BEGIN ${label}-----\n${key.export({ type, format: 'der' }).toString('base64')}\n-----END ${label}-----\n`
}

/** `openssl ecparam -genkey` writes the curve's name in a block of its own, before the key. */
function derOf(text: string): Buffer {
  const framed = /-----BEGIN (?!EC PARAMETERS)[^-]+-----([^-]*)-----END/.exec(text)?.[1]
  return Buffer.from(framed ?? text, 'base64')
}

function firstOf<T>(attempts: (() => T)[]): T | undefined {
  for (const attempt of attempts) {
    try {
      return attempt()
    } catch {
      // It is not in this form; perhaps in the next.
    }
  }
  return undefined
}
