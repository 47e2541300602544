import { decodeJwt } from 'jose'
import * as client from 'openid-client'
import { expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'

async function discover() {
  const api = await testServer({ rootDir: 'examples/oidc' })
  const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks]
  return { api, config: await client.discovery(new URL(api.url), 'my app', 'secret', undefined, { execute }) }
}

test.for(['a n+o/nce', undefined])(
  'openid-client signs in with a code and the nonce %s, and reads the user',
  async (nonce) => {
    const { config } = await discover()
    const pkceCodeVerifier = client.randomPKCECodeVerifier()
    const signIn = client.buildAuthorizationUrl(config, {
      redirect_uri: 'http://localhost/back',
      scope: 'openid',
      state: 'a&b',
      code_challenge: await client.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: 'S256',
      ...(nonce && { nonce }),
    })
    const back = new URL((await call(signIn.href)).headers.location)

    const tokens = await client.authorizationCodeGrant(config, back, {
      pkceCodeVerifier,
      expectedState: 'a&b',
      expectedNonce: nonce,
      idTokenExpected: true,
    })

    expect(tokens.claims()).toMatchObject({ sub: 'user-123', aud: 'my app' })
    expect(await client.fetchUserInfo(config, tokens.access_token, 'user-123')).toMatchObject({
      email: 'user@example.com',
    })
  },
)

test('it gets a token for itself, which is not good for the user', async () => {
  const { api, config } = await discover()
  const { access_token } = await client.clientCredentialsGrant(config, { scope: 'read write' })

  expect(decodeJwt(access_token)).toMatchObject({ sub: 'my app', scope: 'read write' })
  expect((await call(`${api.url}/userinfo`, { headers: { authorization: `Bearer ${access_token}` } })).status).toBe(401)
})
