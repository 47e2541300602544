import { forbidden, okJson, post, serviceUnavailable } from 'stubwire'
import { expect, test } from 'stubwire/vitest'
import { pay } from './payments.ts'

const payment = post('/payments')

test('sends the amount', async ({ api }) => {
  await api.stubFor(payment.willReturn(okJson({ id: 7 })))

  expect(await pay(api.url, 25)).toEqual({ id: 7 })

  await expect(api).toHaveReceived(payment.withJsonBody({ amount: 25 }))
})

test('tries again while the provider is unavailable', async ({ api }) => {
  await api.stubSequence([payment.willReturn(serviceUnavailable()), payment.willReturn(okJson({ id: 8 }))])

  expect(await pay(api.url, 25)).toEqual({ id: 8 })

  await expect(api).toHaveReceived(payment, { times: 2 })
})

test('gives up at once on a refusal', async ({ api }) => {
  await api.stubFor(payment.willReturn(forbidden()))

  await expect(pay(api.url, 25)).rejects.toThrow('403')

  await expect(api).toHaveReceived(payment, { times: 1 })
})
