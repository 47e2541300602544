const { get, matchingXPath, okJson, okTextXml, post } = require('stubwire')
const { useMockApi } = require('stubwire/jest')

const api = useMockApi()

beforeEach(() => api.stubFor(get(/^\/stock\/\d+$/).willReturn(okJson({ left: 3 }))))

test('reads the stock', async () => {
  const response = await fetch(`${api.url}/stock/42`)

  expect(await response.json()).toEqual({ left: 3 })
  await expect(api).toHaveReceived(get('/stock/42'), { times: 1 })
})

test('reserves an item over SOAP', async () => {
  const reserve = post('/soap').withRequestBody(matchingXPath('//reserve/@item', '42'))
  await api.stubFor(reserve.willReturn(okTextXml('<reserved/>')))

  const response = await fetch(`${api.url}/soap`, {
    method: 'POST',
    headers: { 'content-type': 'text/xml' },
    body: '<Envelope><reserve count="1" item="42"/></Envelope>',
  })

  expect(await response.text()).toBe('<reserved/>')
  await expect(api).toHaveReceived(reserve.withXmlBody('<Envelope><reserve item="42" count="1"/></Envelope>'))
  await expect(api).not.toHaveReceived(get('/stock/42'))
})
