import { BASE_URL, NAMESPACE, ROOT_URL } from './address.ts'
import type * as View from './views.ts'

type Query = Record<string, string | number | boolean | undefined>

/** What `/recordings/stop` gives, as far as the page reads it. */
interface Recorded {
  ids?: string[]
  mappings?: { id: string }[]
}

interface Refusal {
  message?: string
  errors?: { title: string; detail?: string }[]
}

/** A request of the journal. Its sequence helps the server to find it. */
export interface RequestKey {
  id: string
  sequence?: number
}

const encode = encodeURIComponent

/** The calls of the admin API that the page makes. Each rejects with a message for people. */
export const api = {
  overview: (cursor: View.JournalCursor | undefined, thorough: boolean): Promise<View.Overview> =>
    look('overview', { sequence: cursor?.sequence, id: cursor?.id, thorough }),

  request: (key: RequestKey): Promise<View.RequestDetail> => lookAtRequest(key, ''),
  curl: (key: RequestKey): Promise<{ command: string }> => lookAtRequest(key, '/curl'),
  draftStub: (key: RequestKey): Promise<View.StubSource> => lookAtRequest(key, '/stub'),
  clearJournal: (): Promise<void> => change('DELETE', 'requests'),

  stubs: (): Promise<View.StubRow[]> => look('stubs'),
  stub: (id: string): Promise<View.StubSource> => look(`stubs/${encode(id)}`),
  checkStub: (text: string): Promise<View.StubCheck> =>
    call('POST', `${ROOT_URL}/__admin/ui/api/check?namespace=${encode(NAMESPACE)}`, { text }),
  saveStub: (save: View.StubSave): Promise<View.StubRow> => change('POST', 'ui/api/save', save),
  removeStub: (id: string): Promise<void> => change('DELETE', `mappings/${encode(id)}`),
  send: (request: View.TestRequest): Promise<View.TestReply> => change('POST', 'ui/api/send', request),

  scenarioStates: (): Promise<View.ScenarioStates> => look('scenario-states'),
  /** With no state, it goes back to its start. */
  setScenario: (name: string, state?: string): Promise<void> =>
    change('PUT', `scenarios/${encode(name)}/state`, { state }),
  resetScenarios: (): Promise<void> => change('POST', 'scenarios/reset'),

  startRecording: (spec: object): Promise<void> => change('POST', 'recordings/start', spec),
  async stopRecording(): Promise<string[]> {
    const { ids, mappings = [] } = await change<Recorded>('POST', 'recordings/stop')
    return ids ?? mappings.map(({ id }) => id)
  },

  setDelay: (fixedDelay: number): Promise<void> => change('POST', 'ui/api/delay', { fixedDelay }),
}

/** Goes through the root, since a call under `/__ns/NAME` would keep the namespace alive, or make it anew. */
function look<T>(path: string, query: Query = {}): Promise<T> {
  const given = Object.entries({ ...query, namespace: NAMESPACE }).filter(([, value]) => value)
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]))
  return call('GET', `${ROOT_URL}/__admin/ui/api/${path}?${search}`)
}

function lookAtRequest<T>({ id, sequence }: RequestKey, part: string): Promise<T> {
  return look(`requests/${encode(id)}${part}`, { sequence })
}

function change<T>(method: string, path: string, body?: object): Promise<T> {
  return call(method, `${BASE_URL}/__admin/${path}`, body)
}

async function call<T>(method: string, url: string, body?: object): Promise<T> {
  const response = await fetch(url, { method, body: body && JSON.stringify(body), cache: 'no-store' }).catch(() => {
    throw new Error('The server cannot be reached')
  })
  const isJson = response.headers.get('content-type')?.includes('json')
  const data: unknown = isJson ? await response.json() : undefined
  if (response.ok) return data as T
  const { message, errors } = (data ?? {}) as Refusal
  const reasons = errors?.map(({ title, detail }) => (detail ? `${title}: ${detail}` : title)).join('\n')
  throw new Error(message ?? reasons ?? `The server answered with the status ${response.status}`)
}
