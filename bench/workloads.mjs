// Each workload is stubs, and requests with the replies that they must get.

const JSON_TYPE = { 'Content-Type': 'application/json' }
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const answer = (n) => JSON.stringify({ id: n, name: `Item ${n}`, inStock: true })
const replying = (n) => ({ status: 200, headers: JSON_TYPE, body: answer(n) })

/** Stubs that each have one request, which only they answer. */
function pairs(count, make) {
  const made = times(count, make)
  return {
    mappings: made.map(([request], n) => ({ request, response: replying(n) })),
    requests: made.map(([, request], n) => ({ ...request, status: 200, reply: answer(n) })),
  }
}

export const oneStub = () => pairs(1, () => [{ method: 'GET', urlPath: '/api/items' }, { path: '/api/items' }])

export const byUrl = (count) =>
  pairs(count, (n) => {
    const kinds = [
      [{ urlPath: `/api/exact/${n}/items` }, `/api/exact/${n}/items`],
      [{ urlPathTemplate: `/api/template/${n}/items/{id}` }, `/api/template/${n}/items/42`],
      [{ urlPathPattern: `/api/pattern/${n}/items/[0-9]+` }, `/api/pattern/${n}/items/42`],
    ]
    const [url, path] = kinds[n % 3]
    return [{ method: 'GET', ...url }, { path }]
  })

const posting = (path, headers, body, pattern) => [
  { method: 'POST', urlPath: path, ...pattern },
  { method: 'POST', path, headers, body },
]

export const byJsonBody = (count) =>
  pairs(count, (n) => {
    const order = {
      orderId: `order-${n}`,
      customer: { name: 'Ada', tier: 'gold' },
      lines: [{ sku: 'A1', quantity: 2 }],
    }
    const pattern =
      n % 2 ? { matchesJsonPath: { expression: '$.orderId', equalTo: order.orderId } } : { equalToJson: order }
    return posting('/api/orders', JSON_TYPE, JSON.stringify(order), { bodyPatterns: [pattern] })
  })

export const byXPath = (count) =>
  pairs(count, (n) => {
    const body = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><GetOrder><id>${n}</id><detail>full</detail></GetOrder></s:Body></s:Envelope>`
    const matchesXPath = n % 2 ? `//GetOrder[id='${n}']` : { expression: '//GetOrder/id/text()', equalTo: `${n}` }
    return posting('/soap', { 'Content-Type': 'text/xml' }, body, { bodyPatterns: [{ matchesXPath }] })
  })

export const byGraphqlQuery = (count) =>
  pairs(count, (n) => {
    const query = `query Item { item(id: ${n}) { id name inStock } }`
    const sent = { query: 'query Item($id: Int) { item(id: $id) { name id inStock } }', variables: { id: n } }
    return posting('/graphql', JSON_TYPE, JSON.stringify(sent), {
      customMatcher: { name: 'equal-to-graphql-query', parameters: { query } },
    })
  })

export function template() {
  const body = `{"path":"{{request.path}}","name":"{{jsonPath request.body '$.name'}}","at":"{{now}}","id":"{{randomValue type='UUID'}}" }`
  const reply = /^\{"path":"\/api\/echo","name":"Ada","at":"\d{4}-[\dT:-]+Z","id":"[\da-f-]{36}" \}$/
  return {
    mappings: [
      {
        request: { method: 'POST', urlPath: '/api/echo' },
        response: { headers: JSON_TYPE, body, transformers: ['response-template'] },
      },
    ],
    requests: [{ method: 'POST', path: '/api/echo', headers: JSON_TYPE, body: '{"name":"Ada"}', status: 200, reply }],
  }
}

/** Each request is a typo away from one stub, which its explanation must show. */
export function misses(count) {
  const { mappings, requests } = byUrl(count)
  const missing = ({ path }) => ({
    path: path.replace('items', 'itmes'),
    status: 404,
    reply: new RegExp(`Request was not matched[^]*${path.split('/items')[0]}/`),
  })
  return { mappings, requests: requests.map(missing) }
}

/** The one-stub workload, with more in its response. */
export function oneStubWith(response) {
  const { mappings, requests } = oneStub()
  return { mappings: [{ ...mappings[0], response: { ...mappings[0].response, ...response } }], requests }
}
