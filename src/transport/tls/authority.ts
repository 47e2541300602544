import { createPrivateKey, generateKeyPair, type KeyObject, randomUUID, X509Certificate } from 'node:crypto'
import { existsSync } from 'node:fs'
import { link, mkdir, rm, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { promisify } from 'node:util'
import { messageOf, SetupError } from '../../model/errors.ts'
import type { Identity, StoreFile } from '../options.ts'
import { DAY, makeCertificate, makeKey, printKey } from './certificate.ts'
import { DEFAULT_PASSWORD, readKeyStore } from './stores.ts'
import { type StoreEntry, writeJks, writePkcs12 } from './write-java-store.ts'

export interface AuthorityStore extends StoreFile {
  /** The format of a file that has to be created. Default: what its name suggests, or else JKS. */
  type?: 'jks' | 'pkcs12' | 'pem'
}

type Issuer = Omit<StoreEntry, 'alias'>

// WireMock keeps its authority under this name.
const ALIAS = 'wiremock-ca'
const MAX_REMEMBERED_HOSTS = 1000
const MAX_COMMON_NAME_LENGTH = 64

/** Vouches for the hosts whose TLS the forward proxy intercepts. It is read, or generated, on first use. */
export class CertificateAuthority {
  readonly #store: AuthorityStore | undefined
  readonly #issued = new Map<string, Identity>()
  #issuer: Promise<Issuer> | undefined

  /** @param store Is created if it does not exist. Without one, the authority is new and is kept nowhere. */
  constructor(store?: AuthorityStore) {
    this.#store = store
  }

  /** In PEM, for clients to trust. Rejects with a SetupError if the store cannot be used. */
  async certificate(): Promise<string> {
    return (await this.#load()).certificate.toString()
  }

  async identityFor(host: string): Promise<Identity> {
    const issuer = await this.#load()
    let identity = this.#issued.get(host)
    if (!identity) {
      const key = makeKey()
      const own = makeCertificate({ commonName: host.slice(0, MAX_COMMON_NAME_LENGTH), key, hosts: [host], issuer })
      identity = { key: printKey(key), cert: `${own}${issuer.certificate}` }
      if (this.#issued.size >= MAX_REMEMBERED_HOSTS) this.#issued.clear()
      this.#issued.set(host, identity)
    }
    return identity
  }

  #load(): Promise<Issuer> {
    this.#issuer ??= this.#store ? readOrCreate(this.#store) : Promise.resolve(generate(makeKey()))
    return this.#issuer
  }
}

function generate(key: KeyObject): Issuer {
  const notAfter = new Date(Date.now() + 3650 * DAY)
  const certificate = makeCertificate({ commonName: 'Stubwire proxy authority', key, isAuthority: true, notAfter })
  return { key, certificate }
}

async function readOrCreate(store: AuthorityStore): Promise<Issuer> {
  if (!existsSync(store.path)) {
    // RSA, so that the file also serves WireMock.
    const { privateKey } = await promisify(generateKeyPair)('rsa', { modulusLength: 2048 })
    await save({ ...generate(privateKey), alias: ALIAS }, store)
  }
  return read(store)
}

async function read(store: AuthorityStore): Promise<Issuer> {
  const identity = await readKeyStore(store)
  const key = createPrivateKey(identity.key)
  const certificate = new X509Certificate(identity.cert)
  const refuse = (reason: string): SetupError =>
    new SetupError(`Cannot sign certificates with ${store.path}: ${reason}`)
  if (!certificate.ca) throw refuse("its certificate is not a certificate authority's.")
  if (key.asymmetricKeyType !== 'rsa' && key.asymmetricKeyType !== 'ec') throw refuse('its key is neither RSA nor EC.')
  if (Date.parse(certificate.validTo) < Date.now()) throw refuse(`its certificate expired on ${certificate.validTo}.`)
  return { key, certificate }
}

async function save(entry: StoreEntry, store: AuthorityStore): Promise<void> {
  const { path } = store
  const draft = `${path}.${randomUUID()}`
  try {
    await mkdir(dirname(path), { recursive: true })
    await writeFile(draft, encode(entry, store), { mode: 0o600 })
    // Unlike a rename, a link fails if another server has just saved its own authority, and then both use that one.
    await link(draft, path)
  } catch (error) {
    if (!existsSync(path)) throw new SetupError(`Cannot save the certificate authority to ${path}: ${messageOf(error)}`)
  } finally {
    await rm(draft, { force: true }).catch(() => {})
  }
}

function encode(entry: StoreEntry, { path, password = DEFAULT_PASSWORD, type }: AuthorityStore): Buffer | string {
  const format = type ?? (/\.pem$/i.test(path) ? 'pem' : /\.(p12|pfx|pkcs12)$/i.test(path) ? 'pkcs12' : 'jks')
  if (format === 'jks') return writeJks(entry, password)
  if (format === 'pkcs12') return writePkcs12(entry, password)
  const key = entry.key.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: password })
  return `${key}${entry.certificate}`
}
