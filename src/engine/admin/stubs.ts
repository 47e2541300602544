import { jsonEquals } from '../../dialects/json/equality.ts'
import type { JsonValue } from '../../dialects/json/value.ts'
import type { Admin } from '../../model/admin.ts'
import { AdminError, messageOf } from '../../model/errors.ts'
import type { Stub, StubImport, StubMapping } from '../../model/mapping.ts'
import { readMapping, readStubImport } from '../../model/read/read-mapping.ts'
import { CompiledStub } from '../compiled-stub.ts'
import type { Space } from '../space.ts'
import { changeStubs, commitStubs, folderOf } from '../stub-changes.ts'
import { rethrowWithin } from '../stub-compiler.ts'
import { metadataTest } from './metadata-search.ts'
import { NotFoundError, readId } from './refusals.ts'

type StubAdmin = Pick<Admin, Extract<keyof Admin, `${string}Stub` | `${string}Stubs` | `${string}StubsByMetadata`>>

const DUPLICATE_ID = 109

export function stubAdmin(space: Space): StubAdmin {
  const { stubs, state } = space
  /** Removes those of the space's own stubs that `choose` gives once it is this call's turn. */
  const remove = (choose: () => CompiledStub[]): Promise<void> =>
    state.exclusively(() => changeStubs(space, { remove: choose() }))
  const removeWhere = (test: (stub: Stub) => boolean): Promise<void> =>
    remove(() => [...stubs.values()].filter(({ mapping }) => test(mapping)))
  const visible = (): Stub[] => visibleStubs(space).map(({ mapping }) => mapping)

  return {
    addStub: (mapping) => addStub(space, mapping),
    editStub: (id, mapping) => editStub(space, id, mapping),
    importStubs: (given) => importStubs(space, given),
    getStub: async (id) => findStub(space, readId(id)).mapping,

    async listStubs({ limit, offset = 0 } = {}) {
      const all = visible()
      return {
        mappings: all.slice(offset, limit === undefined ? undefined : offset + limit),
        meta: { total: all.length },
      }
    },

    removeStub: async (id) => remove(() => [findOwnStub(space, readId(id))]),
    async removeEqualStub(mapping) {
      const { id, request } = readMapping(mapping)
      const isEqual = (stub: CompiledStub): boolean =>
        jsonEquals(stub.mapping.request as JsonValue, request as JsonValue)
      await remove(() => [stubs.get(id) ?? stubs.list().find(isEqual) ?? []].flat())
    },
    removeAllStubs: () => state.exclusively(() => removeAllStubs(space)),

    saveStubs: () => state.exclusively(() => changeStubs(space, { put: stubs.list().reverse().flatMap(asPersistent) })),

    findStubsByMetadata: async (pattern) => visible().filter(await metadataTest(space, pattern)),
    removeStubsByMetadata: async (pattern) => removeWhere(await metadataTest(space, pattern)),
    findUnusedStubs: async () => visible().filter(await unusedTest(space)),
    removeUnusedStubs: async () => removeWhere(await unusedTest(space)),
  }
}

/** The stubs that a space sees, in the order in which they are tried. */
export function visibleStubs(space: Space): CompiledStub[] {
  return space.visibleStubs.flatMap((stubs) => stubs.list())
}

async function addStub(space: Space, mapping: StubMapping): Promise<Stub> {
  const stub = await space.engine.compiler.compile(readMapping(mapping))
  await space.state.exclusively(async () => {
    if (space.stubs.get(stub.mapping.id)) {
      const detail = `${stub.mapping.id} is the id of another stub; edit that one, or leave the id out`
      throw new AdminError(422, [{ code: DUPLICATE_ID, title: 'Duplicate stub id', detail }])
    }
    await changeStubs(space, { put: [stub] })
  })
  return stub.mapping
}

async function editStub(space: Space, givenId: string, mapping: StubMapping): Promise<Stub> {
  const id = readId(givenId)
  const stub = await space.engine.compiler.compile({ ...readMapping(mapping), id, uuid: id })
  await space.state.exclusively(async () => {
    stub.origin = findOwnStub(space, id).origin
    await changeStubs(space, { put: [stub] })
  })
  return stub.mapping
}

async function importStubs(space: Space, given: StubImport): Promise<void> {
  const { mappings, importOptions } = readStubImport(given)
  const compiled: CompiledStub[] = []
  for (const [at, mapping] of mappings.entries()) {
    compiled.push(await space.engine.compiler.compile(mapping).catch(rethrowWithin(`/mappings/${at}`)))
  }
  const ids = new Set(mappings.map(({ id }) => id))
  await space.state.exclusively(() => {
    const isIgnored = ({ mapping }: CompiledStub): boolean =>
      importOptions?.duplicatePolicy === 'IGNORE' && space.stubs.get(mapping.id) !== undefined
    const others = importOptions?.deleteAllNotInImport ? [...space.stubs.values()] : []
    return changeStubs(space, {
      remove: others.filter(({ mapping }) => !ids.has(mapping.id)),
      put: compiled.filter((stub) => !isIgnored(stub)).reverse(),
    })
  })
}

/**
 * Suites call this between tests, often on a folder that is mounted read-only. Only a persistent stub has to agree
 * with its file, so the others go even where their files cannot.
 */
async function removeAllStubs(space: Space): Promise<void> {
  const { store, log } = space.engine.config
  const folder = folderOf(space)
  // Other nodes may have saved files that this one has not seen.
  if (store.shared) await folder?.load()
  try {
    await folder?.removeAll()
  } catch (error) {
    const mayGo = ({ mapping }: CompiledStub): boolean => !mapping.persistent || !folder?.originOf(mapping.id)
    await commitStubs(space, { remove: [...space.stubs.values()].filter(mayGo) })
    if (space.stubs.size > 0) throw error
    return log.warn(`${messageOf(error)}. The stubs are removed, but a reset or a restart loads that file again.`)
  }
  await commitStubs(space, { remove: [...space.stubs.values()] })
}

function findStub(space: Space, id: string): CompiledStub {
  const stub = space.stubs.get(id) ?? space.root?.stubs.get(id)
  if (!stub) throw new NotFoundError(`There is no stub with the id ${id}`)
  return stub
}

function findOwnStub(space: Space, id: string): CompiledStub {
  const stub = findStub(space, id)
  if (space.stubs.get(id) === stub) return stub
  const detail = `${id} belongs to the root; to answer otherwise in this namespace, add a stub here`
  throw new AdminError(403, [{ code: 403, title: "A namespace cannot change the root's stubs", detail }])
}

async function unusedTest({ state }: Space): Promise<(stub: Stub) => boolean> {
  const used = new Set((await state.journal.entries()).map(({ stub }) => stub?.id))
  return ({ id }) => !used.has(id)
}

/** The stub marked persistent, unless it is that already and has its file. */
function asPersistent({ mapping, pattern, template, hooks, origin }: CompiledStub): CompiledStub[] {
  return mapping.persistent && origin
    ? []
    : [new CompiledStub({ ...mapping, persistent: true }, pattern, template, hooks, [])]
}
