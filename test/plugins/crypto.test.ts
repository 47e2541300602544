import { createHash, generateKeyPairSync, verify, X509Certificate } from 'node:crypto'
import { deflateRawSync, deflateSync } from 'node:zlib'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { startServer } from '../../src/index.ts'
import { call } from '../support/servers.ts'

// One server for all tests, since making an RSA key takes a while.
let api: Awaited<ReturnType<typeof startServer>>
beforeAll(async () => {
  api = await startServer({ globalResponseTemplating: true })
})
afterAll(() => api.stop())

async function render(body, query = '', sent = undefined) {
  await api.stubFor({ response: { body } })
  const { status, text } = await call(`${api.url}/${query}`, { body: sent })
  expect(status).toBe(200)
  return text
}

test.for([
  ['text to hash', 'sha-256', 'hex', '119e3f0d28cf6a92d29399d5787f90308b6b87670d8c2386ec42cb36e293b5c4'],
  ['text to hash', 'md5', 'base64', 'J3A5Rbm86ssJVG0uEDrTYA=='],
  ['abc', 'md2', 'hex', 'da853b0d3f88d99b30283a69e6ded6bb'],
  ['abc', 'MD5', 'HEX', '900150983cd24fb0d6963f7d28e17f72'],
  ['abc', 'sha-1', 'hex', 'a9993e364706816aba3e25717850c26c9cd0d89d'],
  ['abc', 'sha-224', 'hex', '23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7'],
  ['abc', 'sha-256', 'base64', 'ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0='],
  ['abc', 'sha3-256', 'hex', '3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532'],
  ['é', 'sha-256', 'hex', '4a99557e4033c3539de2eb65472017cad5f9557f7a0625a09f1c3f6e2ba69c4c'],
  ...['sha-384', 'sha-512', 'sha3-224', 'sha3-384', 'sha3-512'].map((name) => [
    ' a ',
    name,
    'hex',
    createHash(name.replace('sha-', 'sha')).update(' a ').digest('hex'),
  ]),
])('hash of %j with %s in %s, as a block and inline', async ([text, algorithm, encoding, digest]) => {
  const options = `algorithm='${algorithm}' encoding='${encoding}'`
  const template = `{{#hash ${options}}}${text}{{/hash}} {{hash request.query.v ${options}}}`
  expect(await render(template, `?v=${encodeURIComponent(text)}`)).toBe(`${digest} ${digest}`)
})

test.for([
  ["{{hash 'a' encoding='hex'}}", 'algorithm must be one of: sha-1, sha-224'],
  ["{{hash 'a' algorithm='md5'}}", 'encoding must be one of: hex, base64'],
  ["{{sign 'a' algorithm='dsa'}}", 'algorithm must be one of: rsa-sha256, hmac-sha256'],
  ['{{sign request.query.missing}}', 'expected a value'],
  ["{{x509Certificate format='der'}}", 'format must be one of: pem, base64'],
  ["{{base64Inflate 'not deflate'}}", 'expected DEFLATE data'],
])('%s prints an error in place', async ([template, message]) => {
  expect(await render(template)).toContain(`[ERROR: ${message}`)
})

test('a signature over an assigned value holds against the certificate', async () => {
  const digest = "{{#hash algorithm='sha-256' encoding='base64'}}abc{{/hash}}"
  const template = `{{#assign 'info'}}<Digest>${digest}</Digest>{{/assign}}{{info}}|{{sign info}}|{{x509Certificate}}|{{x509Certificate format='base64'}}`
  const [info, signature, pem, base64] = (await render(template)).split('|')
  const certificate = new X509Certificate(pem)

  expect(verify('sha256', Buffer.from(info), certificate.publicKey, Buffer.from(signature, 'base64'))).toBe(true)
  expect([certificate.subject, certificate.verify(certificate.publicKey), base64]).toEqual([
    'CN=wiremock',
    true,
    certificate.raw.toString('base64'),
  ])
})

test('an HMAC uses the secret of the settings, which can be set alone', async () => {
  const before = await render('{{x509Certificate}}')
  await api.admin.patchExtendedSettings({ certificate: { hmacSecret: 's3cret' } })

  expect(
    await render("{{#sign algorithm='hmac-sha256'}}abc{{/sign}} {{sign 'abc' algorithm='hmac-sha256' encoding='hex'}}"),
  ).toBe(
    'Ty8wqvSle9YKtHPI6cLN/vwYZyPUcn7W8x8ENTyROJo= 4f2f30aaf4a57bd60ab473c8e9c2cdfefc186723d4727ed6f31f04353c91389a',
  )
  expect(await render('{{x509Certificate}}')).toBe(before)
})

test("a new private key gets a certificate of its own, and another key's certificate is refused", async () => {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const rsa256PrivateKey = privateKey.export({ type: 'pkcs1', format: 'pem' })
  const x509Certificate = await render('{{x509Certificate}}')

  await expect(
    api.admin.patchExtendedSettings({ certificate: { rsa256PrivateKey, x509Certificate } }),
  ).rejects.toMatchObject({ status: 422 })
  await api.admin.patchExtendedSettings({ certificate: { rsa256PrivateKey } })
  expect(new X509Certificate(await render('{{x509Certificate}}')).checkPrivateKey(privateKey)).toBe(true)
})

test.for([
  ['raw DEFLATE', 'swnIzEtX8HSxVUo0VNK3AwA%3D'],
  ['with no padding and a line break', 'swnIzEtX8HSx%0AVUo0VNK3AwA'],
  ['with a zlib header, and + unescaped', deflateSync('<Ping ID="a1"/>').toString('base64')],
])('base64Inflate reads %s', async ([, encoded]) => {
  expect(await render('{{base64Inflate request.query.SAMLRequest}}', `?SAMLRequest=${encoded}`)).toBe('<Ping ID="a1"/>')
})

test('base64Inflate stops at its limit', async () => {
  const tooMuch = deflateRawSync(Buffer.alloc(11 * 1024 * 1024)).toString('base64')
  expect(await render('{{base64Inflate request.body}}', '', tooMuch)).toBe(
    '[ERROR: the data inflates to more than the limit of 10485760 bytes]',
  )
})
