import {
  createHash,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  randomBytes,
  sign,
  X509Certificate,
} from 'node:crypto'
import { isIP } from 'node:net'
import type { Identity } from '../options.ts'
import * as der from './der.ts'

export interface CertificateOptions {
  commonName: string
  /** The subject's private key, RSA or EC. */
  key: KeyObject
  /** Makes it a server's certificate, for these names and IP addresses. */
  hosts?: string[]
  /** Makes it a certificate authority's. */
  isAuthority?: boolean
  /** Default: the certificate signs itself. */
  issuer?: { key: KeyObject; certificate: X509Certificate }
  /** Default: a day ago, which allows for a client whose clock is behind. */
  notBefore?: Date
  /** Default: in a year. Some clients refuse a server's certificate that lasts much longer. */
  notAfter?: Date
}

export const DAY = 24 * 60 * 60 * 1000

const COMMON_NAME = der.objectId('2.5.4.3')
const SERVER_AUTHENTICATION = der.objectId('1.3.6.1.5.5.7.3.1')
const SHA256_WITH_RSA = der.sequence(der.objectId('1.2.840.113549.1.1.11'), der.NULL)
const SHA256_WITH_ECDSA = der.sequence(der.objectId('1.2.840.10045.4.3.2'))
const SIGNS_CERTIFICATES = der.bitString(Buffer.of(0b1000_0110), 1)
const EXTENSIONS = {
  subjectKeyIdentifier: '2.5.29.14',
  keyUsage: '2.5.29.15',
  subjectAltName: '2.5.29.17',
  basicConstraints: '2.5.29.19',
  authorityKeyIdentifier: '2.5.29.35',
  extendedKeyUsage: '2.5.29.37',
}
const VERSION_3 = der.tagged(0, der.integer(2))

/** Makes an X.509 certificate, signed with SHA-256. `toString()` gives its PEM and `raw` its DER. */
export function makeCertificate(options: CertificateOptions): X509Certificate {
  const { key, issuer, notBefore = new Date(Date.now() - DAY), notAfter = new Date(Date.now() + 365 * DAY) } = options
  const signingKey = issuer?.key ?? key
  const algorithm = signingKey.asymmetricKeyType === 'rsa' ? SHA256_WITH_RSA : SHA256_WITH_ECDSA
  const subject = der.sequence(der.set(der.sequence(COMMON_NAME, der.utf8String(options.commonName))))
  const publicKey = createPublicKey(key).export({ type: 'spki', format: 'der' })

  const contents = der.sequence(
    VERSION_3,
    der.integer(BigInt(`0x${randomBytes(16).toString('hex')}`)),
    algorithm,
    issuer ? subjectOf(issuer.certificate) : subject,
    der.sequence(der.time(notBefore), der.time(notAfter)),
    subject,
    publicKey,
    der.tagged(3, der.sequence(...extensionsFor(options, publicKey))),
  )
  return new X509Certificate(der.sequence(contents, algorithm, der.bitString(sign('sha256', contents, signingKey))))
}

/** An EC key, which takes a millisecond to make where an RSA key takes hundreds. */
export function makeKey(): KeyObject {
  return generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey
}

export function printKey(key: KeyObject): string {
  return key.export({ type: 'pkcs8', format: 'pem' }).toString()
}

/** What an HTTPS port presents when it has no key store. */
export function makeLocalhostIdentity(): Identity {
  const key = makeKey()
  const certificate = makeCertificate({ commonName: 'localhost', key, hosts: ['localhost', '127.0.0.1', '::1'] })
  return { key: printKey(key), cert: certificate.toString() }
}

function extensionsFor({ hosts, isAuthority, issuer }: CertificateOptions, publicKey: Buffer): Buffer[] {
  const extensions = [
    extension('basicConstraints', isAuthority ? der.sequence(der.TRUE) : der.sequence(), der.TRUE),
    extension('subjectKeyIdentifier', der.octetString(createHash('sha1').update(publicKey).digest())),
  ]
  if (isAuthority) extensions.push(extension('keyUsage', SIGNS_CERTIFICATES, der.TRUE))
  if (hosts) {
    extensions.push(
      extension('subjectAltName', der.sequence(...hosts.map(alternativeName))),
      extension('extendedKeyUsage', der.sequence(SERVER_AUTHENTICATION)),
    )
  }
  // Strict clients, such as Python's, want a certificate to name its issuer's key.
  const issuerKeyId = issuer && keyIdentifierOf(issuer.certificate)
  if (issuerKeyId) extensions.push(extension('authorityKeyIdentifier', der.sequence(der.element(0x80, issuerKeyId))))
  return extensions
}

function extension(name: keyof typeof EXTENSIONS, value: Buffer, ...critical: Buffer[]): Buffer {
  return der.sequence(der.objectId(EXTENSIONS[name]), ...critical, der.octetString(value))
}

function alternativeName(host: string): Buffer {
  return isIP(host) ? der.element(0x87, addressBytes(host)) : der.element(0x82, Buffer.from(host))
}

function addressBytes(address: string): Buffer {
  if (isIP(address) === 4) return Buffer.from(address.split('.').map(Number))
  // URL rewrites a dotted IPv4 tail in hexadecimal.
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split('::')
  const [head = '', tail = ''] = halves.map((half) => half.replace(/(\w+):?/g, (_, group) => group.padStart(4, '0')))
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex')
}

/** The fields of a certificate from its serial number on. Only the first version of X.509 has nothing before that. */
function fieldsOf(certificate: X509Certificate): Buffer[] {
  const fields = der.itemsOf(der.itemsOf(certificate.raw)[0] as Buffer)
  return fields[0]?.[0] === VERSION_3[0] ? fields.slice(1) : fields
}

function subjectOf(certificate: X509Certificate): Buffer {
  return fieldsOf(certificate)[4] as Buffer
}

function keyIdentifierOf(certificate: X509Certificate): Buffer | undefined {
  const wanted = der.objectId(EXTENSIONS.subjectKeyIdentifier)
  const extensions = fieldsOf(certificate)
    .slice(6)
    .filter((field) => field[0] === 0xa3)
    .flatMap(der.itemsOf)
    .flatMap(der.itemsOf)
  const value = extensions
    .map(der.itemsOf)
    .find(([id]) => id?.equals(wanted))
    ?.at(-1)
  return value && der.contentOf(der.contentOf(value))
}
