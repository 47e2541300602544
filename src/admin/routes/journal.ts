import { badParameter } from '../../engine/admin/refusals.ts'
import { excerpt } from '../../model/read/reading.ts'
import { type AdminCall, bodyOf, queryCount, queryValue, type Route, thenEmptyObject } from '../route.ts'

export const journalRoutes: Route[] = [
  {
    method: 'GET',
    path: '/requests',
    summary: 'List the journal, newest first',
    query: {
      limit: 'How many to list at most',
      since: 'Only entries after this ISO 8601 date and time',
      unmatched: 'If true, only requests that no stub matched',
      matchingStub: 'Only requests served by the stub with this id',
    },
    gives: 'serveEventList',
    handle: (call) =>
      call.admin.listServeEvents({
        limit: queryCount(call, 'limit'),
        since: sinceOf(call),
        unmatched: queryValue(call, 'unmatched')?.toLowerCase() === 'true',
        matchingStub: queryValue(call, 'matchingStub'),
      }),
  },
  {
    method: 'DELETE',
    path: '/requests',
    summary: 'Empty the journal',
    handle: ({ admin }) => thenEmptyObject(admin.resetJournal()),
  },
  {
    method: 'POST',
    path: '/requests/count',
    summary: 'Count the requests that match a pattern',
    takes: 'requestPattern',
    gives: 'requestCount',
    handle: (call) => call.admin.countRequests(bodyOf(call)),
  },
  {
    method: 'POST',
    path: '/requests/wait',
    summary: 'Wait until enough requests match a pattern or the time is up, and count them',
    takes: 'requestWait',
    gives: 'requestCount',
    handle: (call) => call.admin.waitForRequests(bodyOf(call)),
  },
  {
    method: 'POST',
    path: '/requests/find',
    summary: 'List the requests that match a pattern, oldest first',
    takes: 'requestPattern',
    gives: 'requestList',
    handle: (call) => call.admin.findRequests(bodyOf(call)),
  },
  {
    method: 'GET',
    path: '/requests/unmatched',
    summary: 'List the requests that no stub matched, newest first',
    gives: 'requestList',
    handle: ({ admin }) => admin.findUnmatchedRequests(),
  },
  {
    method: 'POST',
    path: '/requests/remove',
    summary: 'Remove the entries whose request matches a pattern',
    takes: 'requestPattern',
    gives: 'removedEvents',
    handle: async (call) => ({ serveEvents: await call.admin.removeServeEvents(bodyOf(call)) }),
  },
  {
    method: 'POST',
    path: '/requests/remove-by-metadata',
    summary: "Remove the entries whose stub's metadata matches",
    takes: 'valuePattern',
    gives: 'removedEvents',
    handle: async (call) => ({ serveEvents: await call.admin.removeServeEventsByMetadata(bodyOf(call)) }),
  },
  {
    method: 'GET',
    path: '/requests/unmatched/near-misses',
    summary: 'List the closest stubs for each unmatched request',
    gives: 'nearMissList',
    handle: async ({ admin }) => ({ nearMisses: await admin.findNearMissesForUnmatched() }),
  },
  {
    method: 'POST',
    path: '/near-misses/request',
    summary: 'List the stubs closest to a request',
    takes: 'loggedRequest',
    gives: 'nearMissList',
    handle: async (call) => ({ nearMisses: await call.admin.findNearMissesForRequest(bodyOf(call)) }),
  },
  {
    method: 'POST',
    path: '/near-misses/request-pattern',
    summary: 'List the requests closest to a pattern',
    takes: 'requestPattern',
    gives: 'nearMissList',
    handle: async (call) => ({ nearMisses: await call.admin.findNearMissesForPattern(bodyOf(call)) }),
  },
  {
    method: 'GET',
    path: '/requests/{id}',
    summary: 'Get an entry of the journal',
    gives: 'serveEvent',
    handle: ({ admin, variables }) => admin.getServeEvent(variables.id as string),
  },
  {
    method: 'DELETE',
    path: '/requests/{id}',
    summary: 'Remove an entry of the journal',
    handle: ({ admin, variables }) => thenEmptyObject(admin.removeServeEvent(variables.id as string)),
  },
]

function sinceOf(call: AdminCall): number | undefined {
  const since = queryValue(call, 'since')
  if (since === undefined) return undefined
  // Java prints the name of a zone after its offset.
  const moment = /^\d{4}-\d\d-\d\dT/.test(since) ? Date.parse(since.replace(/\[[^[]*\]$/, '')) : Number.NaN
  if (Number.isNaN(moment)) throw badParameter(`since must be an ISO 8601 date and time, not "${excerpt(since)}"`)
  return moment
}
