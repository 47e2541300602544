import { createPublicKey, generateKeyPairSync } from 'node:crypto'
import { createRemoteJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify, SignJWT, UnsecuredJWT } from 'jose'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startServer } from '../../src/index.ts'
import { call, testServer, testUpstream } from '../support/servers.ts'

// One server for most tests, since making an RSA key takes a while.
let api: Awaited<ReturnType<typeof startServer>>
beforeAll(async () => {
  api = await startServer({ globalResponseTemplating: true })
})
afterAll(() => api.stop())

async function render(body, query = '', server = api) {
  await server.stubFor({ request: { urlPath: '/render' }, response: { body, transformers: ['response-template'] } })
  return (await call(`${server.url}/render${query}`)).text
}

const payloadText = (token) => Buffer.from(token.split('.')[1], 'base64url').toString()
const secretOf = async (server) => Buffer.from((await server.admin.getSettings()).extended.jwt.hs256Secret)
const pemOf = (key, type) => key.export({ type, format: 'pem' })

describe('the jwt helper', () => {
  test('signs with HS256 and the shown secret by default, and writes the usual claims in order', async () => {
    const token = await render('{{jwt}}')
    const { payload, protectedHeader } = await jwtVerify(token, await secretOf(api))

    expect(protectedHeader).toEqual({ alg: 'HS256', typ: 'JWT' })
    expect(payloadText(token)).toBe(
      `{"exp":${payload.iat + 36_500 * 86_400},"iat":${payload.iat},"iss":"wiremock","aud":"wiremock.io","sub":"user-123"}`,
    )
  })

  test.for(['RS256', 'ES256'])(
    'signs with %s, which jose verifies through a stub that serves the keys',
    async (alg) => {
      await api.stubFor({
        request: { url: '/jwks' },
        response: { body: alg === 'RS256' ? '{{{jwks}}}' : "{{{jwks alg='ES256'}}}" },
      })
      const token = await render(`{{jwt alg='${alg}' maxAge='1 minutes' tier=2}}`)

      const { payload } = await jwtVerify(token, createRemoteJWKSet(new URL(`${api.url}/jwks`)))

      expect(payload).toEqual({
        exp: payload.iat + 60,
        iat: payload.iat,
        iss: 'wiremock',
        aud: 'wiremock.io',
        sub: 'user-123',
        tier: 2,
      })
      expect(decodeProtectedHeader(token).kid).toBe(
        (await api.admin.getSettings()).extended.jwt[`${alg.toLowerCase()}PublicKeyId`],
      )
      expect((await call(`${api.url}/jwks`)).json.keys[0]).not.toHaveProperty('d')
    },
  )

  test.for([
    ["exp=(parseDate '2041-02-23T21:22:23.9+01:00') nbf=1700000000", { exp: 2245263743, nbf: 1700000000 }],
    ["iat=5 kid='k'", { iat: 5, kid: 'k' }],
    ["aud=(claims 'a') sub=request.query.user iss='me'", { aud: ['a'], sub: 'ada', iss: 'me' }],
    ['aud=request.query.user q=request.query.user', { aud: 'ada', q: ['ada'] }],
    [
      "a=true b=1.5 c=(claims 1 2) d=(claims) e=(parseDate '1970-01-01T00:01:00Z')",
      { a: true, b: 1.5, c: [1, 2], d: [], e: 60 },
    ],
    [
      "o=(claimsObject mixed=(claims 'a' 1 true) inner=(claimsObject at=(parseDate '1970-01-01T00:01:00Z')))",
      { o: { mixed: ['a', 1, true], inner: { at: 60 } } },
    ],
  ])('takes %s', async ([named, claims]) => {
    expect(decodeJwt(await render(`{{jwt ${named} }}`, '?user=ada'))).toMatchObject(claims)
  })

  test('leaves out a claim that is null, and can issue a token that has expired', async () => {
    const { exp, iat, ...rest } = decodeJwt(await render("{{jwt maxAge='-2 HOURS' none=request.query.missing}}"))
    expect([exp - iat, Object.keys(rest)]).toEqual([-7200, ['iss', 'aud', 'sub']])
  })

  test.for([
    ["maxAge='5'", 'maxAge must be an amount and a unit'],
    ["maxAge='1.5 days'", 'maxAge amount must be a whole number'],
    ["maxAge='1 day'", 'maxAge unit must be one of'],
    ["maxAge='1 years'", 'maxAge unit must be one of'],
    ["r=(claims 'a' 1)", 'items for array claim r are not all the same type'],
    ['r=(claims true false)', 'items for array claim r are not of type string or integer'],
    ["alg='none'", 'alg must be one of: HS256, RS256, ES256'],
    ["exp='soon'", 'exp must be a date'],
    ["sub=(claims 'a' 'b')", 'sub must be one string'],
  ])('prints an error for %s', async ([named, message]) => {
    expect(await render(`{{jwt ${named} }}`)).toContain(`[ERROR: ${message}`)
  })
})

describe('the keys', () => {
  test("are shown in the extension's own format", async () => {
    const { jwt } = (await api.admin.getSettings()).extended
    const [, content] = /^-----BEGIN RSA PUBLIC KEY-----\n(\S+)\n-----END RSA PUBLIC KEY-----\n$/.exec(
      jwt.rs256PublicKey,
    )

    expect(
      createPublicKey({ key: Buffer.from(content, 'base64'), format: 'der', type: 'spki' }).asymmetricKeyDetails
        .modulusLength,
    ).toBe(2048)
    expect(jwt).toMatchObject({
      hs256Secret: expect.stringMatching(/^[a-z\d]{36}$/i),
      rs256PublicKeyId: expect.stringMatching(/^[a-z\d]{30}$/i),
      es256PrivateKey: expect.stringMatching(/^-----BEGIN PRIVATE KEY-----/),
    })
  })

  test('outlive a reset and an update that leaves them out, and can be posted back', async () => {
    const settings = await api.admin.getSettings()
    await api.resetAll()
    await api.admin.updateSettings({ extended: { other: 1 } })
    expect((await api.admin.getSettings()).extended).toEqual({ ...settings.extended, other: 1 })

    await api.admin.updateSettings(settings)
    expect(await api.admin.getSettings()).toEqual(settings)
  })

  test('are made once, however many first uses come at the same moment', async () => {
    const server = await testServer()
    await server.stubFor({ response: { body: '{{jwt}}', transformers: ['response-template'] } })
    const replies = await Promise.all([1, 2, 3, 4].map(() => call(server.url)))
    for (const { text } of replies) await expect(jwtVerify(text, await secretOf(server))).resolves.toBeDefined()
  })

  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  test.for([
    ['PKCS#1', { rs256PrivateKey: pemOf(privateKey, 'pkcs1'), rs256PublicKey: pemOf(publicKey, 'pkcs1') }],
    ['PKCS#8 and SPKI', { rs256PrivateKey: pemOf(privateKey, 'pkcs8'), rs256PublicKey: pemOf(publicKey, 'spki') }],
    [
      'bare base64, private only',
      { rs256PrivateKey: privateKey.export({ type: 'pkcs8', format: 'der' }).toString('base64') },
    ],
  ])('can be set as %s, and the other fields stay', async ([, jwt]) => {
    const secret = await secretOf(api)
    await api.admin.patchExtendedSettings({ jwt })

    await jwtVerify(await render("{{jwt alg='RS256'}}"), publicKey)
    expect(JSON.parse(await render('{{jwks}}')).keys[0].n).toBe(publicKey.export({ format: 'jwk' }).n)
    expect(await secretOf(api)).toEqual(secret)
  })

  test.for([
    [{ rs256PrivateKey: 'nonsense' }, 'rs256PrivateKey'],
    [{ es256PrivateKey: pemOf(privateKey, 'pkcs8') }, 'es256PrivateKey'],
    [{ es256PublicKey: pemOf(generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey, 'spki') }, 'es256PublicKey'],
    [{ hs256Secret: '' }, 'hs256Secret'],
  ])('are refused before anything is stored: %#', async ([jwt, field]) => {
    const before = await api.admin.getSettings()
    const reply = await call(`${api.url}/__admin/settings`, { json: { fixedDelay: 1, extended: { jwt } } })

    expect([reply.status, reply.json.errors[0].source.pointer]).toEqual([422, `/extended/jwt/${field}`])
    expect(await api.admin.getSettings()).toEqual(before)
  })
})

describe('jwt-matcher', () => {
  const encode = (text) => Buffer.from(text).toString('base64url')
  const unsigned = (payload) => `${encode('{"alg":"RS256"}')}.${encode(payload)}`

  async function answer(parameters, authorization) {
    await api.resetAll()
    await api.stubFor({ request: { customMatcher: { name: 'jwt-matcher', parameters } } })
    return call(`${api.url}/a`, { headers: authorization === undefined ? {} : { authorization } })
  }
  const matches = async (parameters, authorization) => (await answer(parameters, authorization)).status === 200

  test.for([
    [{ header: { alg: 'RS256' }, payload: { t: 'n', s: ['r', 'w'] } }, '{"t":"n","s":["r","w"],"more":1}', true],
    [{ header: { alg: 'HS256' } }, '{}', false],
    [{ payload: { s: ['r', 'w'] } }, '{"s":["w","r"]}', false],
    [{ payload: { s: 'a' } }, '{"s":["a"]}', false],
    [{ payload: { n: 1 } }, '{"n":1.0}', false],
    [{ payload: { n: 1 } }, '{"n":"1"}', false],
    [{ payload: { n: 1.5 } }, '{"n":1.50}', true],
    [{ payload: { o: { a: 1 } } }, '{"o":{"a":1,"b":2}}', false],
    [{ payload: { x: null } }, '{"x":null}', true],
    [{ payload: { x: null } }, '{}', false],
    [{ header: { alg: 'RS256' } }, 'not json', true],
    [{}, '{}', false],
    [{ payload: {}, request: { url: '/a' } }, '{}', true],
    [{ payload: {}, request: { url: '/b' } }, '{}', false],
  ])('%j against %s: %s', async ([parameters, payload, expected]) => {
    expect(await matches(parameters, `Bearer ${unsigned(payload)}.x`)).toBe(expected)
  })

  test('takes the token under any scheme or none, and needs the header', async () => {
    expect(await matches({ payload: { a: 'b' } }, unsigned('{"a":"b"}'))).toBe(true)
    expect(await matches({ payload: {} }, 'anything')).toBe(true)
    expect(await matches({ payload: {} }, undefined)).toBe(false)
  })

  test.for(['HS256', 'RS256', 'ES256'])("verifies the server's own %s tokens, and no changed one", async (alg) => {
    const token = await render(`{{jwt alg='${alg}'}}`)
    const [header, , signature] = token.split('.')

    expect(await matches({ verify: true }, `Bearer ${token}`)).toBe(true)
    expect(await matches({ verify: true }, `Bearer ${header}.${encode('{"sub":"other"}')}.${signature}`)).toBe(false)
    expect(await matches({ verify: true }, `Bearer ${token.slice(0, -8)}`)).toBe(false)
    expect(await matches({ verify: true, secret: 'another' }, `Bearer ${token}`)).toBe(false)
  })

  test.for([
    ["maxAge='-1 seconds'", 'it has expired'],
    ["nbf=(now offset='1 hours')", 'it is not valid yet'],
  ])('with %s, the miss says that %s', async ([named, reason]) => {
    const { status, text } = await answer({ verify: true }, `Bearer ${await render(`{{jwt ${named} }}`)}`)
    expect([status, text]).toEqual([404, expect.stringContaining(reason)])
  })

  test('a miss shows the stub whose claim fits, and a failed verification shows the claims', async () => {
    const patternFor = (payload) => ({ customMatcher: { name: 'jwt-matcher', parameters: { payload } } })
    await api.resetAll()
    await api.stubFor({ name: 'northern admins', request: patternFor({ tenant: 'north', admin: true }) })
    await api.stubFor({ name: 'southerners', request: patternFor({ tenant: 'south' }) })

    const { text } = await call(api.url, { headers: { authorization: unsigned('{"tenant":"north"}') } })

    expect(text).toContain('northern admins')
    await expect(api.verify(patternFor({ tenant: 'south' }))).rejects.toThrow(/"tenant": "south".*"tenant": "north"/s)
  })

  test("verifies somebody else's tokens with a given key, by the algorithm that fits it", async () => {
    const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
    const pem = pemOf(publicKey, 'spki')
    const signed = async (alg, key) => `Bearer ${await new SignJWT({}).setProtectedHeader({ alg }).sign(key)}`

    expect(await matches({ verify: true, publicKey: pem }, await signed('RS512', privateKey))).toBe(true)
    expect(await matches({ verify: true, publicKey: pem }, await signed('PS256', privateKey))).toBe(true)
    expect(await matches({ verify: true, secret: 's3cret' }, await signed('HS384', Buffer.from('s3cret')))).toBe(true)
    expect(await matches({ verify: true, publicKey: pem }, await signed('HS256', Buffer.from(pem)))).toBe(false)
    expect(await matches({ verify: true }, `Bearer ${new UnsecuredJWT({}).encode()}`)).toBe(false)
  })

  test.for([
    [{ verfy: true }, 'did you mean `verify`'],
    [{ verify: true, publicKey: 'nonsense' }, 'expected a public key'],
    [{ secret: 'a' }, 'only with "verify": true'],
  ])('refuses %j', async ([parameters, message]) => {
    await expect(answer(parameters)).rejects.toThrow(message)
  })
})

test('a recorded stub can match on claims instead of on its very token', async () => {
  const [server, upstream] = await Promise.all([testServer(), testUpstream()])
  const headersFor = (claims) => ({ Authorization: `Bearer ${new UnsecuredJWT(claims).encode()}` })
  await server.admin.startRecording({
    targetBaseUrl: upstream.url,
    captureHeaders: { Authorization: {} },
    transformers: ['jwt-stub-mapping-transformer'],
    transformerParameters: { payloadFields: ['tenant', 'admin', 'missing'] },
  })
  await call(`${server.url}/me`, { headers: headersFor({ tenant: 'north', admin: true, jti: 1 }) })
  await call(`${server.url}/basic`, { headers: { Authorization: 'Basic abc' } })

  const { mappings } = await server.admin.stopRecording()

  expect(mappings.map(({ request }) => request)).toEqual([
    { url: '/basic', method: 'GET', headers: { Authorization: { equalTo: 'Basic abc' } } },
    {
      url: '/me',
      method: 'GET',
      customMatcher: { name: 'jwt-matcher', parameters: { payload: { tenant: 'north', admin: true } } },
    },
  ])
  expect(
    (await call(`${server.url}/me`, { headers: headersFor({ tenant: 'north', admin: true, jti: 2 }) })).status,
  ).toBe(200)
  expect((await call(`${server.url}/me`, { headers: headersFor({ tenant: 'south', admin: true }) })).status).toBe(404)
})
