import { messageOf } from '../model/errors.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import type { Stub } from '../model/mapping.ts'
import type { RecordSpec } from '../model/recording.ts'
import { type Addition, Batch } from '../recording/batch.ts'
import type { MappingFolder } from '../store/folder/mapping-folder.ts'
import { Turns } from '../store/turns.ts'
import { batchUnderRules } from './recorded-batch.ts'
import { stubFrom, warnOfNotModified } from './recorded-stubs.ts'
import type { Space } from './space.ts'
import { saveStub } from './stub-changes.ts'

/** `--record-mappings`: writes the files for each proxied exchange at once. They serve after a reset. */
export class RecordedFiles {
  readonly #spec: RecordSpec
  readonly #batch: Batch
  // A stub's file may be written again when the next one of its pattern comes, so the order matters.
  readonly #turns = new Turns()

  constructor(
    private readonly space: Space,
    private readonly folder: MappingFolder,
    matchHeaders: string[],
  ) {
    this.#spec = {
      captureHeaders: Object.fromEntries(matchHeaders.map((name) => [name, {}])),
      extractBodyCriteria: { textSizeThreshold: 0, binarySizeThreshold: 0 },
      persist: false,
    }
    // Without rules the first reply to each request is kept, as in WireMock.
    this.#batch = batchUnderRules(space, this.#spec) ?? new Batch('ignore', this.#spec.extractBodyCriteria)
  }

  /** It never fails. */
  async write(entry: JournalEntry): Promise<void> {
    const recorded = await stubFrom(this.space, this.#spec, entry)
    const added = recorded && this.#batch.add(recorded.stub)
    if (!added) return
    warnOfNotModified(this.space, added.stub, entry.request)
    try {
      await this.#turns.take(() => this.#save(added))
    } catch (error) {
      this.#batch.forget(added.stub)
      this.space.services.log.error(
        `${entry.request.method} ${entry.request.url} was not recorded: ${messageOf(error)}`,
      )
    }
  }

  async #save({ stub, file, revised }: Addition): Promise<void> {
    if (file) await this.space.files.write(file.path, file.content)
    // The step before comes last, so that it never leads to a state that nothing answers.
    for (const each of revised ? [stub, revised] : [stub]) await saveStub(this.space, this.folder, unnamed(each))
  }
}

/** WireMock leaves these stubs unnamed, and a name would show in a header of their replies. */
function unnamed({ name, ...stub }: Stub): Stub {
  return stub
}
