import type { JsonObject } from '../dialects/json/value.ts'
import { AdminError, InvalidInputError, messageOf } from '../model/errors.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import { readRecordSpec } from '../model/read/read-record-spec.ts'
import type { RecordingStatus, RecordResult, RecordSpec } from '../model/recording.ts'
import { parseTarget } from '../proxy/target-url.ts'
import type { MappingFolder } from '../store/folder/mapping-folder.ts'
import { OpenExchanges } from './open-exchanges.ts'
import type { Exchanges } from './recorded-batch.ts'
import type { RecordedFiles } from './recorded-files.ts'
import type { Space } from './space.ts'
import { commitStubs, folderOf } from './stub-changes.ts'

interface Session {
  status: RecordingStatus
  spec?: RecordSpec
  /** The catch-all stub that sends requests to the target. */
  proxyStubId?: string
}

const NOT_RECORDING = 30
/** How long stopping waits for replies that are on their way. An event stream may never end. */
const STOP_GRACE_MILLIS = 3000

/** Starts and stops a space's recording, and collects its exchanges apart from the journal, whose budget might drop them. */
export class Recorder {
  #files: Promise<RecordedFiles> | undefined
  #underWay = new OpenExchanges()

  constructor(private readonly space: Space) {}

  get status(): RecordingStatus {
    return this.#session?.status ?? 'NeverStarted'
  }

  /** Whether `observe` is to be told of exchanges. */
  get isListening(): boolean {
    return this.#writesFiles || this.status === 'Recording'
  }

  /** Takes note of a finished exchange, with all of its body. It never fails. */
  async observe(entry: JournalEntry): Promise<void> {
    const isProxied = entry.response.source === 'proxy'
    const { status, spec } = this.#session ?? {}
    if (status === 'Recording' && (isProxied || spec?.filters?.allowNonProxied))
      await this.space.state.recording.add(entry)
    if (isProxied && this.#writesFiles) await (await this.#openFiles()).write(entry)
  }

  async start(given: RecordSpec): Promise<void> {
    const { space } = this
    const spec = readRecordSpec(given)
    const { targetBaseUrl } = spec
    if (targetBaseUrl) checkTarget(targetBaseUrl)
    await (await import('./recorded-batch.ts')).compileFilter(space, spec)
    const proxy = targetBaseUrl
      ? await space.engine.compiler.compile(readMapping({ response: { proxyBaseUrl: targetBaseUrl } }))
      : undefined
    await space.state.exclusively(async () => {
      if (this.status === 'Recording') return
      await space.state.recording.clear()
      await this.#store({ status: 'Recording', spec, ...(proxy && { proxyStubId: proxy.mapping.id }) })
      this.#underWay = new OpenExchanges()
      if (proxy) await commitStubs(space, { put: [this.#underWay.watch(proxy)] })
    })
  }

  /** If the stubs cannot be saved, the recording goes on and nothing is lost: stop it again when the cause is mended. */
  stop(): Promise<RecordResult> {
    const { space } = this
    return space.state.exclusively(async () => {
      const session = this.#session
      if (session?.status !== 'Recording') {
        throw new AdminError(400, [{ code: NOT_RECORDING, title: 'Not currently recording' }])
      }
      // The way in is closed first, so that no exchange can reach the target and yet come too late for the stubs.
      const proxy = space.stubs.get(session.proxyStubId ?? '')
      const proxies = proxy ? [proxy] : []
      await commitStubs(space, { remove: proxies })
      const unfinished = await this.#underWay.settle(STOP_GRACE_MILLIS)
      await this.#store({ status: 'Stopped' })
      try {
        const result = await this.#record(session.spec ?? {}, inOrderOfArrival(await space.state.recording.entries()))
        for (const { method, url } of unfinished) {
          space.services.log.warn(
            `${method} ${url} was not recorded: its reply had not ended when the recording stopped`,
          )
        }
        await space.state.recording.clear()
        return result
      } catch (error) {
        await this.#store(session)
        await commitStubs(space, { put: proxies })
        throw error
      }
    })
  }

  /** Makes stubs from the journal, or from exchanges that took place elsewhere. */
  async snapshot(given: RecordSpec, exchanges?: Exchanges): Promise<RecordResult> {
    const { state } = this.space
    const spec = readRecordSpec(given)
    return state.exclusively(async () =>
      this.#record(spec, exchanges ?? inOrderOfArrival(await state.journal.entries())),
    )
  }

  /** Tells the recorder that the space's stubs have been reset: the files that it wrote now answer, or else are gone. */
  reset(): void {
    this.#files = undefined
  }

  async #record(spec: RecordSpec, exchanges: Exchanges): Promise<RecordResult> {
    return (await import('./recorded-batch.ts')).recordStubs(this.space, spec, exchanges)
  }

  get #writesFiles(): boolean {
    return this.space.engine.config.recordMappings !== undefined && folderOf(this.space) !== undefined
  }

  #openFiles(): Promise<RecordedFiles> {
    const { space } = this
    const { folder, recordMappings } = space.engine.config
    this.#files ??= import('./recorded-files.ts').then(
      ({ RecordedFiles }) => new RecordedFiles(space, folder as MappingFolder, recordMappings?.matchHeaders ?? []),
    )
    return this.#files
  }

  get #session(): Session | undefined {
    return this.space.documents.get('recorder') as Session | undefined
  }

  #store(session: Session): Promise<void> {
    return this.space.state.commit({ documents: { recorder: session as unknown as JsonObject } })
  }
}

/** A slow reply is noted after a quick one that was asked for later. */
function inOrderOfArrival(entries: JournalEntry[]): JournalEntry[] {
  return entries.toSorted((a, b) => a.receivedAt - b.receivedAt)
}

function checkTarget(url: string): void {
  try {
    parseTarget(url)
  } catch (error) {
    throw new InvalidInputError([{ pointer: '/targetBaseUrl', message: messageOf(error) }])
  }
}
