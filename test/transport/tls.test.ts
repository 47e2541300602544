import { execFileSync } from 'node:child_process'
import { createPrivateKey, generateKeyPairSync, X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { type ConnectionOptions, connect, type TLSSocket } from 'node:tls'
import { describe, expect, onTestFinished, test } from 'vitest'
import type { Identity } from '../../src/transport/options.ts'
import { CertificateAuthority } from '../../src/transport/tls/authority.ts'
import { makeCertificate, makeKey, makeLocalhostIdentity, printKey } from '../../src/transport/tls/certificate.ts'
import { readKeyStore, readTrustStore } from '../../src/transport/tls/stores.ts'
import { writeJks, writePkcs12 } from '../../src/transport/tls/write-java-store.ts'
import { scratchFolder } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'
import { dial, rawGet, serve } from './support.ts'

function saved(content: string | Buffer, name = 'store'): string {
  const path = join(scratchFolder(), name)
  writeFileSync(path, content)
  return path
}

function run(tool: string, line: string, cwd?: string): string {
  return execFileSync(tool, line.split(' '), { cwd, encoding: 'utf8', stdio: 'pipe' })
}

async function handshake(port: number, options: ConnectionOptions = {}): Promise<TLSSocket> {
  const socket = connect({ port, host: '127.0.0.1', rejectUnauthorized: false, ...options })
  onTestFinished(() => void socket.destroy())
  await once(socket, 'secureConnect')
  return socket.on('error', () => {})
}

async function statusLine(port: number, options: ConnectionOptions): Promise<string> {
  const socket = await handshake(port, options)
  socket.write(rawGet('/', 'Connection: close'))
  return (await text(socket)).split('\r\n')[0] as string
}

describe('an HTTPS port', () => {
  test('needs no set-up: its certificate is valid for loopback', async () => {
    const { port } = await serve(undefined, { tls: {} })
    const certificate = (await handshake(port)).getPeerX509Certificate() as X509Certificate

    expect(certificate.subjectAltName).toBe('DNS:localhost, IP Address:127.0.0.1, IP Address:0:0:0:0:0:0:0:1')
    expect((await handshake(port, { ca: `${certificate}` })).authorized).toBe(true)
  })

  test.each([
    [true, 'h2'],
    [false, 'http/1.1'],
  ])('with http2 %s agrees on %s', async (http2, agreed) => {
    const { port } = await serve(undefined, { tls: {}, http2 })
    expect((await handshake(port, { ALPNProtocols: ['h2', 'http/1.1'] })).alpnProtocol).toBe(agreed)
  })

  test('tells a plain HTTP client what it speaks', async () => {
    const { port } = await serve(undefined, { tls: {} })
    expect(await dial(port, rawGet()).received).toMatch(/^HTTP\/1.1 400 .*This port speaks HTTPS/s)
  })

  test('presents the chain of its key store', async () => {
    const authority = new CertificateAuthority()
    const { key, cert } = await authority.identityFor('127.0.0.1')
    const { port } = await serve(undefined, { tls: { keyStore: { path: saved(cert), keyPath: saved(key) } } })
    expect((await handshake(port, { ca: await authority.certificate() })).authorized).toBe(true)
  })

  test.each(['its issuer', 'itself'])(
    'admits only a client whose certificate is trusted through %s',
    async (through) => {
      const authorityKey = makeKey()
      const authority = makeCertificate({ commonName: 'authority', key: authorityKey, isAuthority: true })
      const key = makeKey()
      const own = makeCertificate({ commonName: 'client', key, issuer: { key: authorityKey, certificate: authority } })
      const trustStore = { path: saved(`${through === 'itself' ? own : authority}`) }
      const server = await serve(undefined, { tls: { trustStore, requireClientCertificate: true } })
      const attempt = (identity?: Identity): Promise<string> => statusLine(server.port, { ...identity }).catch(() => '')

      expect(await attempt({ key: printKey(key), cert: `${own}` })).toBe('HTTP/1.1 200 OK')
      expect(await attempt(makeLocalhostIdentity())).toBe('')
      expect(await attempt()).toBe('')
      expect(server.requests).toHaveLength(1)
    },
  )

  test('cannot require client certificates without a trust store', async () => {
    await expect(serve(undefined, { tls: { requireClientCertificate: true } })).rejects.toThrow('--https-truststore')
  })
})

describe('a key store', () => {
  const key = makeKey()
  const certificate = makeCertificate({ commonName: 'shop', key })
  const entry = { alias: 'shop', key, certificate }
  const lockedKey = key.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'secret' })

  test.each([
    ['PEM', `${certificate}${lockedKey}`],
    ['PEM with CRLF', `${certificate}${lockedKey}`.replaceAll('\n', '\r\n')],
    ['JKS', writeJks(entry, 'secret')],
    ['PKCS12', writePkcs12(entry, 'secret')],
  ])('is read from %s', async (_, content) => {
    const identity = await readKeyStore({ path: saved(content), password: 'secret' })
    expect(identity).toEqual({ key: printKey(key), cert: `${certificate}` })
  })

  test.each([
    ['the password is wrong.', writeJks(entry, 'secret')],
    ['the password is wrong.', writePkcs12(entry, 'secret')],
    ['the password of its private key is wrong.', `${certificate}${lockedKey}`],
    ['it holds no private key.', `${certificate}`],
    ['it holds no certificate for its private key.', `${certificate}${printKey(makeKey())}`],
    ['it is not a PEM, PKCS12 or JKS file.', ''],
    ['it is not a valid JKS file.', writeJks(entry, 'password').subarray(0, 60)],
    ['it is not a valid PKCS12 file.', writePkcs12(entry, 'password').subarray(0, 60)],
  ])('is refused in one line when %s', async (reason, content) => {
    const path = saved(content)
    await expect(serve(undefined, { tls: { keyStore: { path } } })).rejects.toMatchObject({
      name: 'SetupError',
      message: `Cannot read the key store ${path}: ${reason}`,
    })
  })

  test('that is missing is named', async () => {
    const path = join(scratchFolder(), 'none.jks')
    await expect(readTrustStore({ path })).rejects.toThrow(
      `Cannot read the trust store ${path}: there is no such file.`,
    )
  })

  describeWith(['openssl'], 'with openssl', () => {
    test.each(['', ' -legacy'])('is read from `openssl pkcs12%s`, chain and all', async (flag) => {
      const identity = await new CertificateAuthority().identityFor('shop.test')
      const folder = join(saved(identity.key + identity.cert, 'in.pem'), '..')
      run('openssl', `pkcs12 -export -in in.pem -out out.p12 -passout pass:secret${flag}`, folder)
      expect(await readKeyStore({ path: join(folder, 'out.p12'), password: 'secret' })).toEqual(identity)
    })
  })

  describeWith(['keytool'], 'with keytool', () => {
    test.each([
      ['JKS', 'RSA', 'keysecret'],
      ['PKCS12', 'RSA', 'secret'],
      ['PKCS12', 'EC', 'secret'],
    ])("is read from keytool's %s with an %s key, and so is its trust store", async (type, algorithm, keyPassword) => {
      const folder = scratchFolder()
      const store = `-storetype ${type} -storepass secret -alias shop`
      run(
        'keytool',
        `-genkeypair -keystore keys ${store} -keypass ${keyPassword} -keyalg ${algorithm} -dname CN=shop`,
        folder,
      )

      const { key, cert } = await readKeyStore({ path: join(folder, 'keys'), password: 'secret', keyPassword })
      writeFileSync(join(folder, 'shop.pem'), cert)
      run('keytool', `-importcert -noprompt -keystore trust ${store} -file shop.pem`, folder)

      expect(new X509Certificate(cert).checkPrivateKey(createPrivateKey(key))).toBe(true)
      expect(await readTrustStore({ path: join(folder, 'trust'), password: 'secret' })).toEqual([cert])
    })
  })
})

test('a certificate can be made for a given RSA key', () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const period = { notBefore: new Date('2020-01-02T03:04:05Z'), notAfter: new Date('2060-01-02T03:04:05Z') }

  const certificate = makeCertificate({ commonName: 'Åsa', key: privateKey, ...period })

  expect(certificate.verify(publicKey)).toBe(true)
  expect(certificate).toMatchObject({
    subject: 'CN=Åsa',
    issuer: 'CN=Åsa',
    validFrom: 'Jan  2 03:04:05 2020 GMT',
    validTo: 'Jan  2 03:04:05 2060 GMT',
  })
})

describe('a certificate authority', () => {
  test.each([
    ['shop.test', 'DNS:shop.test'],
    ['10.1.2.3', 'IP Address:10.1.2.3'],
    ['fd00:a::2', 'IP Address:FD00:A:0:0:0:0:0:2'],
    ['::ffff:1.2.3.4', 'IP Address:0:0:0:0:0:FFFF:102:304'],
  ])('vouches for %s', async (host, name) => {
    const authority = new CertificateAuthority()
    const certificate = new X509Certificate((await authority.identityFor(host)).cert)
    expect(certificate.subjectAltName).toBe(name)
    expect(certificate.verify(new X509Certificate(await authority.certificate()).publicKey)).toBe(true)
  })

  describeWith(['openssl'], 'with openssl', () => {
    test("passes OpenSSL's strict checks", async () => {
      const authority = new CertificateAuthority()
      const [root, own] = [saved(await authority.certificate()), saved((await authority.identityFor('shop.test')).cert)]
      expect(run('openssl', `verify -x509_strict -purpose sslserver -CAfile ${root} ${own}`)).toContain('OK')
    })
  })

  test.each(['ca.jks', 'ca.p12', 'ca.pem'])('is saved to %s once, even by two servers at a time', async (name) => {
    const store = { path: join(scratchFolder(), 'new', name), password: 'secret' }
    const load = (): Promise<string> => new CertificateAuthority(store).certificate()

    const certificates = [...(await Promise.all([load(), load()])), await load()]

    expect(new Set(certificates).size).toBe(1)
    expect(statSync(store.path).mode & 0o077).toBe(0)
  })

  describeWith(['keytool'], 'with keytool', () => {
    test.each(['jks', 'pkcs12'] as const)('is saved as %s that Java can sign with', async (type) => {
      const path = join(scratchFolder(), 'ca')
      await new CertificateAuthority({ path, type }).certificate()
      const request = run(
        'keytool',
        `-certreq -alias wiremock-ca -keystore ${path} -storetype ${type} -storepass password`,
      )
      expect(request).toContain('BEGIN NEW CERTIFICATE REQUEST')
    })
  })

  test("refuses a store that holds only a server's certificate", async () => {
    const { key, cert } = makeLocalhostIdentity()
    const authority = new CertificateAuthority({ path: saved(key + cert) })
    await expect(authority.certificate()).rejects.toThrow("its certificate is not a certificate authority's.")
  })
})
