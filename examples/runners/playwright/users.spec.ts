import { get, okJson, urlPathTemplate } from 'stubwire'
import { expect, test } from 'stubwire/playwright'

const anyUser = get(urlPathTemplate('/users/{id}'))

test('answers for any user', async ({ api, request }) => {
  await api.stubFor(anyUser.willReturn(({ path }) => okJson({ self: path })))

  const response = await request.get(`${api.url}/users/7`)

  expect(await response.json()).toEqual({ self: '/users/7' })
  await expect(api).toHaveReceived(anyUser.withPathParam('id', '7'))
})

test.describe('where a request may find no stub', () => {
  test.use({ stubwire: { failOnUnmatched: false } })

  test('answers 404', async ({ api, request }) => {
    const response = await request.get(`${api.url}/users/7`)

    expect(response.status()).toBe(404)
  })
})
