import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { codeOf, messageOf, SetupError } from '../../model/errors.ts'
import type { Identity, KeyStoreFile, StoreFile } from '../options.ts'
import { printKey } from './certificate.ts'

export interface StoreContents {
  /** In PEM. */
  certificates: string[]
  /** Each opens one private key with a password, or throws. */
  keys: ((password: string) => KeyObject)[]
}

export const DEFAULT_PASSWORD = 'password'

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g
const PEM_KEY = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----.+?-----END \1-----/gs

/** The first private key of a PEM, PKCS12 or JKS file that has a certificate, with that certificate's chain. */
export function readKeyStore(file: KeyStoreFile): Promise<Identity> {
  const { path, password = DEFAULT_PASSWORD, keyPassword = DEFAULT_PASSWORD, keyPath } = file
  return explainFailure(`key store ${path}`, async () => {
    const contents = await readStore(path, password)
    const { keys } = keyPath ? await explainFailure(`key ${keyPath}`, () => readStore(keyPath, password)) : contents
    if (keys.length === 0) throw new Error('it holds no private key.')

    const opened = keys.flatMap((open) => openKey(open, [keyPassword, password]))
    if (opened.length === 0) throw new Error('the password of its private key is wrong.')

    const certificates = contents.certificates.map((pem) => new X509Certificate(pem))
    for (const key of opened) {
      const own = certificates.find((certificate) => certificate.checkPrivateKey(key))
      if (own) return { key: printKey(key), cert: chainFrom(own, certificates).join('') }
    }
    throw new Error('it holds no certificate for its private key.')
  })
}

/** Every certificate of a PEM, PKCS12 or JKS file, in PEM. */
export function readTrustStore({ path, password = DEFAULT_PASSWORD }: StoreFile): Promise<string[]> {
  return explainFailure(`trust store ${path}`, async () => {
    const { certificates } = await readStore(path, password)
    if (certificates.length === 0) throw new Error('it holds no certificate.')
    return certificates.map((pem) => new X509Certificate(pem).toString())
  })
}

async function readStore(path: string, password: string): Promise<StoreContents> {
  const bytes = await readFile(path)
  const text = bytes.toString('latin1')
  if (!text.includes('-----BEGIN ')) return (await import('./read-java-store.ts')).readJavaStore(bytes, password)
  return {
    certificates: text.match(PEM_CERTIFICATE) ?? [],
    keys: (text.match(PEM_KEY) ?? []).map((key) => (passphrase) => createPrivateKey({ key, passphrase })),
  }
}

function openKey(open: (password: string) => KeyObject, passwords: string[]): KeyObject[] {
  for (const password of passwords) {
    try {
      return [open(password)]
    } catch {
      // The next password may be the right one.
    }
  }
  return []
}

function chainFrom(certificate: X509Certificate, candidates: X509Certificate[]): X509Certificate[] {
  const others = candidates.filter((other) => other.fingerprint256 !== certificate.fingerprint256)
  const issuer = others.find((other) => certificate.issuer === other.subject && certificate.verify(other.publicKey))
  return issuer ? [certificate, ...chainFrom(issuer, others)] : [certificate]
}

async function explainFailure<T>(what: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read()
  } catch (error) {
    if (error instanceof SetupError) throw error
    const isMissing = codeOf(error) === 'ENOENT'
    throw new SetupError(`Cannot read the ${what}: ${isMissing ? 'there is no such file.' : messageOf(error)}`)
  }
}
