import type { Stub, StubMapping } from '../../model/mapping.ts'
import { readMapping } from '../../model/read/read-mapping.ts'
import { type AdminCall, bodyOf, queryCount, type Route, thenEmptyObject } from '../route.ts'

const listStubs = (call: AdminCall): Promise<unknown> =>
  call.admin.listStubs({ limit: queryCount(call, 'limit'), offset: queryCount(call, 'offset') })

const asList = (mappings: Stub[]): unknown => ({ mappings, meta: { total: mappings.length } })

const idOf = ({ variables }: AdminCall): string => variables.id as string

export const stubRoutes: Route[] = [
  { method: 'GET', path: '/', handle: listStubs },
  {
    method: 'GET',
    path: '/mappings',
    summary: 'List the stubs, by priority and then newest first',
    query: { limit: 'How many to list at most', offset: 'How many to skip' },
    gives: 'stubList',
    handle: listStubs,
  },
  {
    method: 'POST',
    path: '/mappings',
    summary: 'Add a stub',
    takes: 'mapping',
    gives: 'mapping',
    status: 201,
    handle: (call) => call.admin.addStub(bodyOf(call)),
  },
  {
    method: 'DELETE',
    path: '/mappings',
    summary: 'Remove every stub, and delete the files that they came from',
    handle: ({ admin }) => thenEmptyObject(admin.removeAllStubs()),
  },
  {
    method: 'POST',
    path: '/mappings/reset',
    summary: 'The same as /reset',
    handle: ({ admin }) => admin.reset(),
  },
  {
    method: 'POST',
    path: '/mappings/edit',
    summary: 'Replace the stub whose id is in the body',
    takes: 'mapping',
    status: 204,
    async handle(call): Promise<void> {
      const mapping = readMapping(bodyOf<StubMapping>(call))
      await call.admin.editStub(mapping.id, mapping)
    },
  },
  {
    method: 'POST',
    path: '/mappings/save',
    summary: 'Mark every stub persistent and write it to the mappings folder',
    handle: ({ admin }) => admin.saveStubs(),
  },
  {
    method: 'POST',
    path: '/mappings/import',
    summary: 'Add several stubs at once; one bad stub adds none',
    takes: 'stubImport',
    handle: (call) => call.admin.importStubs(bodyOf(call)),
  },
  {
    method: 'POST',
    path: '/mappings/remove',
    summary: 'Remove the stub with the id in the body, or else one with an equal request pattern',
    takes: 'mapping',
    handle: (call) => call.admin.removeEqualStub(bodyOf(call)),
  },
  {
    method: 'GET',
    path: '/mappings/unmatched',
    summary: 'List the stubs that no entry of the journal names',
    gives: 'stubList',
    handle: async ({ admin }) => asList(await admin.findUnusedStubs()),
  },
  {
    method: 'DELETE',
    path: '/mappings/unmatched',
    summary: 'Remove the stubs that no entry of the journal names',
    handle: ({ admin }) => thenEmptyObject(admin.removeUnusedStubs()),
  },
  {
    method: 'POST',
    path: '/mappings/find-by-metadata',
    summary: 'List the stubs whose metadata matches',
    takes: 'valuePattern',
    gives: 'stubList',
    handle: async (call) => asList(await call.admin.findStubsByMetadata(bodyOf(call))),
  },
  {
    method: 'POST',
    path: '/mappings/remove-by-metadata',
    summary: 'Remove the stubs whose metadata matches',
    takes: 'valuePattern',
    handle: (call) => thenEmptyObject(call.admin.removeStubsByMetadata(bodyOf(call))),
  },
  {
    method: 'GET',
    path: '/mappings/{id}',
    summary: 'Get a stub',
    gives: 'mapping',
    handle: (call) => call.admin.getStub(idOf(call)),
  },
  {
    method: 'PUT',
    path: '/mappings/{id}',
    summary: 'Replace a stub, which keeps its place',
    takes: 'mapping',
    gives: 'mapping',
    handle: (call) => call.admin.editStub(idOf(call), bodyOf(call)),
  },
  {
    method: 'DELETE',
    path: '/mappings/{id}',
    summary: 'Remove a stub',
    handle: (call) => thenEmptyObject(call.admin.removeStub(idOf(call))),
  },
]
