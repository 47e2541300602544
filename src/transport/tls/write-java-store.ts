import { createHash, createHmac, type KeyObject, randomBytes, type X509Certificate } from 'node:crypto'
import * as der from './der.ts'

/** A private key and its certificate, to be stored under a name. */
export interface StoreEntry {
  alias: string
  key: KeyObject
  certificate: X509Certificate
}

const JKS_HEADER = Buffer.from('feedfeed00000002', 'hex')
const JKS_PRIVATE_KEY_ENTRY = 1
const JKS_KEY_PROTECTION = der.sequence(der.objectId('1.3.6.1.4.1.42.2.17.1.1'), der.NULL)
// The format mixes these words into its checksum.
const JKS_CHECKSUM_SALT = Buffer.from('Mighty Aphrodite')

/** A JKS file with one entry, whose key has the store's password. */
export function writeJks({ alias, key, certificate }: StoreEntry, password: string): Buffer {
  const secret = utf16(password)
  const plain = key.export({ type: 'pkcs8', format: 'der' })
  const salt = randomBytes(20)
  let mask = sha1(secret, salt)
  while (mask.length < plain.length) mask = Buffer.concat([mask, sha1(secret, mask.subarray(-20))])
  const masked = plain.map((byte, at) => byte ^ mask.readUInt8(at))
  const protectedKey = der.octetString(Buffer.concat([salt, masked, sha1(secret, plain)]))

  const contents = Buffer.concat([
    JKS_HEADER,
    unsigned(1, 4), // entries
    unsigned(JKS_PRIVATE_KEY_ENTRY, 4),
    withLength(Buffer.from(alias), 2),
    unsigned(Date.now(), 8),
    withLength(der.sequence(JKS_KEY_PROTECTION, protectedKey), 4),
    unsigned(1, 4), // certificates
    withLength(Buffer.from('X.509'), 2),
    withLength(certificate.raw, 4),
  ])
  return Buffer.concat([contents, sha1(secret, JKS_CHECKSUM_SALT, contents)])
}

const DATA = der.objectId('1.2.840.113549.1.7.1')
const SHROUDED_KEY_BAG = der.objectId('1.2.840.113549.1.12.10.1.2')
const CERTIFICATE_BAG = der.objectId('1.2.840.113549.1.12.10.1.3')
const X509_CERTIFICATE = der.objectId('1.2.840.113549.1.9.22.1')
const FRIENDLY_NAME = der.objectId('1.2.840.113549.1.9.20')
const LOCAL_KEY_ID = der.objectId('1.2.840.113549.1.9.21')
const SHA256 = der.sequence(der.objectId('2.16.840.1.101.3.4.2.1'), der.NULL)
const BMP_STRING = 0x1e
const MAC_ITERATIONS = 2048

/** A PKCS12 file (RFC 7292) with one entry. */
export function writePkcs12({ alias, key, certificate }: StoreEntry, password: string): Buffer {
  const attributes = der.set(
    der.sequence(FRIENDLY_NAME, der.set(der.element(BMP_STRING, utf16(alias)))),
    der.sequence(LOCAL_KEY_ID, der.set(der.octetString(sha1(certificate.raw)))),
  )
  const bag = (type: Buffer, value: Buffer): Buffer => der.sequence(type, der.tagged(0, value), attributes)
  const wrap = (type: Buffer, bytes: Buffer): Buffer => der.sequence(type, der.tagged(0, der.octetString(bytes)))
  const bags = der.sequence(
    bag(SHROUDED_KEY_BAG, key.export({ type: 'pkcs8', format: 'der', cipher: 'aes-256-cbc', passphrase: password })),
    bag(CERTIFICATE_BAG, wrap(X509_CERTIFICATE, certificate.raw)),
  )
  const contents = der.sequence(wrap(DATA, bags))

  const salt = randomBytes(16)
  const mac = createHmac('sha256', macKey(password, salt)).update(contents).digest()
  const macData = [der.sequence(SHA256, der.octetString(mac)), der.octetString(salt), der.integer(MAC_ITERATIONS)]
  return der.sequence(der.integer(3), wrap(DATA, contents), der.sequence(...macData))
}

// Appendix B.2 of the RFC, for a key that is one hash long.
function macKey(password: string, salt: Buffer): Buffer {
  const fillBlocks = (bytes: Buffer): Buffer => Buffer.alloc(Math.ceil(bytes.length / 64) * 64, bytes)
  let key = Buffer.concat([Buffer.of(3), salt, utf16(`${password}\0`)].map(fillBlocks))
  for (let round = 0; round < MAC_ITERATIONS; round++) key = createHash('sha256').update(key).digest()
  return key
}

function sha1(...parts: Buffer[]): Buffer {
  return createHash('sha1').update(Buffer.concat(parts)).digest()
}

function utf16(text: string): Buffer {
  return Buffer.from(text, 'utf16le').swap16()
}

function unsigned(value: number, size: number): Buffer {
  return Buffer.from(value.toString(16).padStart(size * 2, '0'), 'hex')
}

function withLength(bytes: Buffer, size: number): Buffer {
  return Buffer.concat([unsigned(bytes.length, size), bytes])
}
