import { printJson } from '../../dialects/json/print.ts'
import type { Problem } from '../../model/errors.ts'
import type { Stub, StubMapping, StubOrigin } from '../../model/mapping.ts'
import { completeStub, newId } from '../../model/read/read-mapping.ts'
import type { FileContent } from './mapping-file.ts'

/** A stub, and where it is written down. */
export interface LoadedStub {
  stub: Stub
  origin: StubOrigin
}

export interface KnownStub extends LoadedStub {
  /** Its file gives it no id, or one that was taken, so it can be told there only by what it says. */
  idIsMadeUp: boolean
}

export function originAt(file: string, listed: boolean, index: number): StubOrigin {
  return { file, pointer: listed ? `/mappings/${index}` : '' }
}

/** Which file holds which stubs. */
export class KnownStubs {
  readonly #byFile = new Map<string, readonly KnownStub[]>()
  readonly #byId = new Map<string, KnownStub>()

  get size(): number {
    return this.#byId.size
  }

  files(): string[] {
    return [...this.#byFile.keys()]
  }

  inFile(file: string): readonly KnownStub[] {
    return this.#byFile.get(file) ?? []
  }

  withId(id: string): KnownStub | undefined {
    return this.#byId.get(id)
  }

  /** Replaces all that is known of a file. */
  set(file: string, stubs: readonly KnownStub[]): void {
    for (const { stub } of this.inFile(file)) this.#byId.delete(stub.id)
    for (const known of stubs) this.#byId.set(known.stub.id, known)
    if (stubs.length > 0) this.#byFile.set(file, stubs)
    else this.#byFile.delete(file)
  }

  /**
   * Gives each mapping of a file its id: the one it names, unless that is taken; else the one that it had `before`;
   * else a new one. Changes nothing that is known.
   */
  identify(
    file: string,
    content: FileContent,
    before: readonly KnownStub[],
  ): { stubs: KnownStub[]; clashes: Problem[] } {
    const { mappings, listed } = content
    const earlierIdOf = earlierIds(before, mappings.length)
    const taken = new Map<string, StubOrigin>()
    const clashes: Problem[] = []
    const holderOf = (id: string): StubOrigin | undefined => {
      const origin = this.#byId.get(id)?.origin
      return origin && origin.file !== file ? origin : taken.get(id)
    }
    const stubs = mappings.map((mapping, index): KnownStub => {
      const origin = originAt(file, listed, index)
      const holder = mapping.id === undefined ? undefined : holderOf(mapping.id)
      const named = holder ? undefined : mapping.id
      let id = named ?? earlierIdOf(mapping)
      if (id === undefined || holderOf(id)) id = newId()
      if (holder) clashes.push(clash(mapping, origin, holder))
      taken.set(id, origin)
      return { stub: completeStub(mapping, id), origin, idIsMadeUp: named === undefined }
    })
    return { stubs, clashes }
  }
}

function clash({ id }: StubMapping, origin: StubOrigin, { file, pointer }: StubOrigin): Problem {
  const holder = pointer ? `${file} at ${pointer}` : file
  const message = `the id ${id} is already used in ${holder}, so this stub is loaded under a new one`
  return { pointer: `${origin.pointer}/id`, message }
}

/** Hands out the ids that were made up before: each once, to a stub that says the same or is alone in its file. */
function earlierIds(before: readonly KnownStub[], count: number): (mapping: StubMapping) => string | undefined {
  const madeUp = before.filter(({ idIsMadeUp }) => idIsMadeUp)
  if (madeUp.length === 0 || (before.length === 1 && count === 1)) return () => madeUp[0]?.stub.id
  const byContent = new Map<string, string[]>()
  for (const { stub } of madeUp.reverse()) {
    const key = contentKey(stub)
    byContent.set(key, byContent.get(key) ?? [])
    byContent.get(key)?.push(stub.id)
  }
  return (mapping) => byContent.get(contentKey(mapping))?.pop()
}

/** The same for two mappings that differ at most in their ids. */
export function contentKey(mapping: StubMapping): string {
  return printJson({ ...completeStub(mapping, ''), uuid: undefined })
}
