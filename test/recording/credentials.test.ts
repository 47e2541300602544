import { expect, test } from 'vitest'
import { readMapping } from '../../src/model/read/read-mapping.ts'
import { credentialsIn } from '../../src/recording/credentials.ts'

const SOME = { equalTo: 'x' }
const JWT = `${btoa('{"alg":"none"}').replace(/=/g, '')}.${btoa('{"a":1}')}.`

test.each([
  [
    { headers: { 'X-Api-Key': SOME, cookie: SOME, Accept: SOME } },
    '',
    ['the request header X-Api-Key', 'the request header cookie'],
  ],
  [{ queryParameters: { access_token: SOME, page_token: SOME } }, '', ['the query parameter access_token']],
  [
    { formParameters: { client_secret: SOME }, cookies: { id: SOME } },
    '',
    ['the form field client_secret', 'the cookie id'],
  ],
  [{ basicAuthCredentials: { username: 'a', password: 'b' } }, '', ['basicAuthCredentials']],
  [{ url: '/a?b=1&apikey=2' }, '', ['apikey in the URL']],
  [{ bodyPatterns: [{ equalToJson: '{"password": "x"}' }] }, '', ['password in the request body']],
  [{ bodyPatterns: [{ equalTo: 'password=x&user=a' }] }, '', ['password in the request body']],
  [{ bodyPatterns: [{ equalToXml: '<s:Password>x</s:Password>' }] }, '', ['Password in the request body']],
  [{}, '{"refreshToken":"x"}', ['refreshToken in the response body']],
  [{}, '{"token":"x"}', ['token in the response body']],
  [{}, '{"nextPageToken":"x"}', []],
  [{ headers: { 'X-Vault-Token': SOME } }, '', ['the request header X-Vault-Token']],
  [{}, 'access_token=x&scope=a', ['access_token in the response body']],
  [{}, `{"t":"${JWT}"}`, ['a JWT in the response body']],
  [
    { headers: { Authorization: { absent: true } } },
    '{"password":"","hint":"your password"} <input type="password">',
    [],
  ],
])('a stub for %j with the body %j holds %j', (request, body, expected) => {
  expect(credentialsIn(readMapping({ request }), body)).toEqual(expected)
})
