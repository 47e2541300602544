import { entriesOf, objectFrom } from '../../dialects/json/value.ts'
import { NotFoundError } from '../../engine/admin/refusals.ts'
import type { Space } from '../../engine/space.ts'
import { folderOf } from '../../engine/stub-changes.ts'
import { withoutCredentials } from '../../engine/without-credentials.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import { object } from '../../model/read/object.ts'
import { excerpt } from '../../model/read/reading.ts'
import { flag, integer, strictText } from '../../model/read/scalars.ts'
import type { MockResponse } from '../../model/response.ts'
import { VERSION } from '../../model/version.ts'
import { type AdminCall, bodyOf, queryCount, queryValue, RawReply } from '../route.ts'
import { curlCommand } from './curl.ts'
import { draftStub } from './draft-stub.ts'
import { checkStub, saveStubText, sourceOf } from './editing.ts'
import { journalNews } from './journal-news.ts'
import { loadPage } from './page.ts'
import { requestDetail } from './request-detail.ts'
import { StubRevisions, stubRow, stubRows } from './stub-rows.ts'
import { sendTestRequest, testRequest } from './test-request.ts'
import type * as View from './views.ts'

export type Handler = keyof Dashboard

const stubText = object<{ text: string }>({ text: strictText }, { required: ['text'] })
const stubSave = object<View.StubSave>({ text: strictText, id: strictText, toDisk: flag }, { required: ['text'] })
const delay = object<{ fixedDelay: number }>({ fixedDelay: integer }, { required: ['fixedDelay'] })

/**
 * One server's answers to its dashboard. Calls that change something come through `/__ns/NAME` like any other.
 * Calls that only look come to the root with `?namespace=NAME`, which neither makes a namespace nor keeps it alive.
 */
export class Dashboard {
  readonly #revisions = new StubRevisions()
  #page: MockResponse | undefined

  async page(): Promise<RawReply> {
    this.#page ??= await loadPage()
    return new RawReply(this.#page)
  }

  async overview(call: AdminCall): Promise<View.Overview> {
    const namespaces = await namespacesOf(call)
    const space = findWatched(call, namespaces)
    return { version: VERSION, namespaces, space: space && (await this.#overviewOf(space, call)) }
  }

  async request(call: AdminCall): Promise<View.RequestDetail> {
    return withEntry(call, requestDetail)
  }

  async curl(call: AdminCall): Promise<{ command: string }> {
    return withEntry(call, async ({ name }, { request }) => ({ command: curlCommand(request, call.request, name) }))
  }

  async draft(call: AdminCall): Promise<View.StubSource> {
    return withEntry(call, draftStub)
  }

  async stubs(call: AdminCall): Promise<View.StubRow[]> {
    return stubRows(await watched(call))
  }

  async stub(call: AdminCall): Promise<View.StubSource> {
    return sourceOf(await (await watched(call)).admin.getStub(call.variables.id as string))
  }

  async scenarioStates(call: AdminCall): Promise<View.ScenarioStates> {
    return (await (await watched(call)).admin.listScenarios()).map(({ name, state }) => [name, state])
  }

  async check(call: AdminCall): Promise<View.StubCheck> {
    return checkStub(findWatched(call, await namespacesOf(call)) ?? call.space, stubText.parse(bodyOf(call)).text)
  }

  async save(call: AdminCall): Promise<View.StubRow> {
    const mapping = await saveStubText(call.space, stubSave.parse(bodyOf(call)))
    return stubRow(call.space, call.space.stubs.get(mapping.id) ?? { mapping, origin: undefined, findings: [] })
  }

  send(call: AdminCall): Promise<View.TestReply> {
    return sendTestRequest(call.space, testRequest.parse(bodyOf(call)), call.request)
  }

  /** Unlike a round trip through `/settings`, this makes no signing keys and sends none to the browser. */
  setDelay(call: AdminCall): Promise<void> {
    const { settings, engine, admin } = call.space
    const { fixedDelay } = delay.parse(bodyOf(call))
    const extended = entriesOf(settings.extended ?? {}).filter(([key]) => !engine.registry.settingsBlocks.has(key))
    return admin.updateSettings({ ...settings, fixedDelay: fixedDelay || undefined, extended: objectFrom(extended) })
  }

  async #overviewOf(space: Space, call: AdminCall): Promise<View.SpaceOverview> {
    const cursor = { sequence: queryCount(call, 'sequence') ?? 0, id: queryValue(call, 'id') ?? '' }
    const { journal, store } = space.engine.config
    // Reading a whole journal is nothing in memory, but from a shared store it is done only when the page asks.
    const isThorough = !store.shared || queryValue(call, 'thorough') === 'true'
    const session = space.documents.get('recorder') as { spec?: { targetBaseUrl?: string } } | undefined
    const target = session?.spec?.targetBaseUrl
    return {
      stubsRevision: this.#revisions.of(space),
      canSaveToDisk: folderOf(space) !== undefined,
      fixedDelay: space.settings.fixedDelay ?? 0,
      isRecording: space.recorder.status === 'Recording',
      recordingTarget: target && withoutCredentials(target),
      journal: journal ? await journalNews(space.state.journal, cursor, isThorough) : undefined,
    }
  }
}

async function namespacesOf({ space }: AdminCall): Promise<string[]> {
  return (await space.engine.namespaces.list()).map(({ name }) => name)
}

function findWatched(call: AdminCall, namespaces: string[]): Space | undefined {
  const name = queryValue(call, 'namespace')
  if (!name) return call.space
  return namespaces.includes(name) ? call.space.engine.namespaces.replica(name) : undefined
}

async function watched(call: AdminCall): Promise<Space> {
  const space = findWatched(call, await namespacesOf(call))
  if (!space) throw new NotFoundError(`There is no namespace ${excerpt(queryValue(call, 'namespace') ?? '')}`)
  return space
}

/** Works on the entry that the path names. Its `sequence`, if given, spares reading the older ones. */
async function withEntry<T>(call: AdminCall, work: (space: Space, entry: JournalEntry) => Promise<T>): Promise<T> {
  const space = await watched(call)
  const entries = await space.state.journal.entries(Math.max(0, (queryCount(call, 'sequence') ?? 0) - 1))
  const entry = entries.find(({ request }) => request.id === call.variables.id)
  if (!entry) throw new NotFoundError('This request is no longer in the journal')
  return work(space, entry).finally(() => entry.request.releaseViews())
}
