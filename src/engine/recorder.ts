import type { JsonObject } from '../dialects/json/value.ts'
import { AdminError, InvalidInputError, messageOf } from '../model/errors.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import { readRecordSpec } from '../model/read/read-record-spec.ts'
import type { RecordingStatus, RecordResult, RecordSpec } from '../model/recording.ts'
import { parseTarget } from '../proxy/outbound.ts'
import { checkRecordSpec, MappingWriter, recordStubs } from './recorded-stubs.ts'
import type { Space } from './space.ts'
import { commitStubs } from './stub-changes.ts'

interface Session {
  status: RecordingStatus
  spec?: RecordSpec
  /** The catch-all stub that sends requests to the target. */
  proxyStubId?: string
}

const NOT_RECORDING = 30

/** Starts and stops a space's recording, and collects its exchanges apart from the journal, whose budget might drop them. */
export class Recorder {
  readonly #writer: MappingWriter | undefined

  constructor(private readonly space: Space) {
    const { recordMappings } = space.engine.config
    this.#writer = recordMappings && !space.root ? new MappingWriter(space, recordMappings.matchHeaders) : undefined
  }

  get status(): RecordingStatus {
    return this.#session?.status ?? 'NeverStarted'
  }

  /** Whether `observe` is to be told of exchanges. */
  get isListening(): boolean {
    return this.#writer !== undefined || this.status === 'Recording'
  }

  /** Takes note of a finished exchange, with all of its body. It never fails. */
  async observe(entry: JournalEntry): Promise<void> {
    const isProxied = entry.response.source === 'proxy'
    const { status, spec } = this.#session ?? {}
    if (status === 'Recording' && (isProxied || spec?.filters?.allowNonProxied))
      await this.space.state.recording.add(entry)
    if (!isProxied) return
    await this.#writer?.write(entry).catch((error: unknown) => {
      this.space.services.log.error(
        `${entry.request.method} ${entry.request.url} was not recorded: ${messageOf(error)}`,
      )
    })
  }

  async start(given: RecordSpec): Promise<void> {
    const { space } = this
    const spec = readRecordSpec(given)
    const { targetBaseUrl } = spec
    if (targetBaseUrl) checkTarget(targetBaseUrl)
    await checkRecordSpec(space, spec)
    const proxy = targetBaseUrl
      ? await space.engine.compiler.compile(readMapping({ response: { proxyBaseUrl: targetBaseUrl } }))
      : undefined
    await space.state.exclusively(async () => {
      if (this.status === 'Recording') return
      await space.state.recording.clear()
      await this.#store({ status: 'Recording', spec, ...(proxy && { proxyStubId: proxy.mapping.id }) })
      if (proxy) await commitStubs(space, { put: [proxy] })
    })
  }

  /** If the stubs cannot be saved, the recording goes on and nothing is lost: stop it again when the cause is mended. */
  stop(): Promise<RecordResult> {
    const { space } = this
    return space.state.exclusively(async () => {
      const { status, spec = {}, proxyStubId = '' } = this.#session ?? {}
      if (status !== 'Recording') throw new AdminError(400, [{ code: NOT_RECORDING, title: 'Not currently recording' }])
      const result = await recordStubs(space, spec, await space.state.recording.entries())
      await commitStubs(space, { remove: [space.stubs.get(proxyStubId) ?? []].flat() })
      await this.#store({ status: 'Stopped' })
      await space.state.recording.clear()
      return result
    })
  }

  /** Makes stubs from the journal, or from exchanges that took place elsewhere. */
  async snapshot(given: RecordSpec, exchanges?: JournalEntry[]): Promise<RecordResult> {
    const { space } = this
    const spec = readRecordSpec(given)
    return space.state.exclusively(async () =>
      recordStubs(space, spec, exchanges ?? (await space.state.journal.entries())),
    )
  }

  /** Tells the recorder that the space's stubs have been reset. */
  reset(): void {
    this.#writer?.forget()
  }

  get #session(): Session | undefined {
    return this.space.documents.get('recorder') as Session | undefined
  }

  #store(session: Session): Promise<void> {
    return this.space.state.commit({ documents: { recorder: session as unknown as JsonObject } })
  }
}

function checkTarget(url: string): void {
  try {
    parseTarget(url)
  } catch (error) {
    throw new InvalidInputError([{ pointer: '/targetBaseUrl', message: messageOf(error) }])
  }
}
