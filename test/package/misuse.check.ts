// Compiled, never run. Each marked line must be refused, and every other line accepted.
import {
  aMultipart,
  and,
  aResponse,
  before,
  containing,
  defineExtension,
  type ExtensionContext,
  equalTo,
  equalToJson,
  exactly,
  get,
  getRequestedFor,
  havingExactly,
  type MockApi,
  notFound,
  ok,
  okJson,
  type RenderedResponse,
  type SequenceOptions,
  type StubMapping,
  type TemplateHelper,
  urlEqualTo,
} from 'stubwire'

declare const api: MockApi
interface User {
  name: string
  since: Date
}
declare const user: User

get('/').willReturn(okJson(user))
get('/').willReturn({ status: 204 })
get('/').willReturn(async (request) => (request.query.has('a') ? ok(request.text) : notFound()))
get('/').inScenario('s').withHeader('A', /a/).willReturn(ok()).willSetStateTo('next')
aResponse().proxiedFrom('http://localhost').withFixedDelay(1).withRemoveRequestHeader('A')
aResponse().withStatus('{{request.query.status}}')
api.stubFor({ request: { url: '/' }, response: { body: 'a' } })
api.stubFor({ build: (): StubMapping => ({}) })
api.verify(get('/'))
api.verify(2, getRequestedFor('/'), { within: 10 })
api.verify(exactly(2), { urlPath: '/' })

const shout: TemplateHelper = ({ args }) => `${args[0]}!`
const note = ({ request, log }: ExtensionContext): void => log.info(request.url)
async function append(response: RenderedResponse, { files, parameters }: ExtensionContext): Promise<RenderedResponse> {
  return { ...response, body: Buffer.concat([response.body, await files.read(String(parameters.file))]) }
}
defineExtension({
  name: 'parts that are written on their own',
  templateHelpers: { shout },
  responseTransformers: { append },
  listeners: { note: { afterMatch: note, afterComplete: note } },
})

// @ts-expect-error a state needs a scenario
get('/').whenScenarioStateIs('a')
// @ts-expect-error only a proxy passes a request on
ok().withAdditionalRequestHeader('A', 'b')
// @ts-expect-error a value pattern is no URL
get(equalTo('/'))
// @ts-expect-error a URL pattern is no value
get('/').withHeader('A', urlEqualTo('/'))
// @ts-expect-error a number is no text
get('/').withQueryParam('a', 1)
// @ts-expect-error a body has one value
get('/').withRequestBody(havingExactly('a'))
// @ts-expect-error data is no pattern
get('/').withRequestBody({ n: 1 })
// @ts-expect-error a part is no body pattern
get('/').withRequestBody(aMultipart())
// @ts-expect-error a stub is no response
get('/').willReturn(get('/'))
// @ts-expect-error a body is no response
get('/').willReturn({ id: 7 })
// @ts-expect-error a function must give a response
get('/').willReturn(() => 'text')
// @ts-expect-error the call is missing
get('/').willReturn(ok)
// @ts-expect-error JSON goes to okJson
ok({ id: 7 })
// @ts-expect-error a header needs a value
ok().withHeader('A')
// @ts-expect-error a status is a number or a template
ok().withStatus('Not Found')
// @ts-expect-error there is no such fault
ok().withFault('TIMEOUT')
// @ts-expect-error options are an object
equalToJson({}, true, true)
// @ts-expect-error there is no such option
equalToJson({}, { ignoreOrder: true })
// @ts-expect-error there is no such unit
before('now', { expectedOffset: 1, expectedOffsetUnit: 'weeks' })
// @ts-expect-error it takes two
and(containing('a'))
// @ts-expect-error a verification is no stub
api.stubFor(getRequestedFor('/'))
// @ts-expect-error a response is no stub
api.stubFor(ok())
// @ts-expect-error there is no such field
api.stubFor({ request: { urlpath: '/' } })
// @ts-expect-error a response is no pattern
api.verify(ok())
// @ts-expect-error a count needs a pattern
api.verify(exactly(1))
// @ts-expect-error the count comes first
api.verify(get('/'), exactly(1))
// @ts-expect-error there is no such ending
export const ending: SequenceOptions['then'] = 'again'
