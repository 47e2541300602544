import { memberScript } from './script.ts'

// Each script that changes what nodes keep a copy of takes the head of its announcement, and gives the new version.

const SPACE_PARTS = ['stubs', 'documents', 'files', 'scenarios', 'lock', 'steps']
const JOURNAL_PARTS = ['order', 'entries', 'parts', 'uses', 'tally', 'edits']

const NAMESPACE_KEYS = SPACE_PARTS.concat(
  ['journal', 'recording'].flatMap((journal) => JOURNAL_PARTS.map((part) => `${journal}:${part}`)),
)

/** Changes stubs and documents. Gives nothing if the ticket has lost the lock, or the namespace is gone. */
export const COMMIT = memberScript(`
local space, ticket, lines = take(), take(), { take() }
if isGone(space) or (ticket ~= '' and call('LINDEX', keyOf(space, 'lock'), 0) ~= ticket) then return false end
local stubs = keyOf(space, 'stubs')
for id in takeEach(1) do call('HDEL', stubs, id) end
for name, document in takeEach(2) do
  call('HSET', keyOf(space, 'documents'), name, document)
  lines[#lines + 1] = document
end
for id, stub in takeEach(2) do
  call('HSET', stubs, id, stub)
  lines[#lines + 1] = stub
end
return announce(table.concat(lines, '\\n'))
`)

/** Writes a body file, or with no content removes it. Gives nothing if the namespace is gone. */
export const CHANGE_FILE = memberScript(`
local space, head, path, content = take(), take(), take(), take()
if isGone(space) then return false end
-- Each node fetches the content by itself, so it is left out of the announcement.
if content then call('HSET', keyOf(space, 'files'), path, content) else call('HDEL', keyOf(space, 'files'), path) end
return announce(head)
`)

/** Notes a use of a namespace, making it if it is new. Gives nothing if there are too many. */
export const USE_NAMESPACE = memberScript(`
local name, head, at, limit = take(), take(), take(), tonumber(take())
if isGone(name) then
  if call('HLEN', namespaces) >= limit then return false end
  call('HSET', namespaces, name, at)
  announce(head)
end
if tonumber(at) > tonumber(call('HGET', namespaceUses, name) or -1) then call('HSET', namespaceUses, name, at) end
return tonumber(call('HGET', meta, 'version'))
`)

/** Removes a namespace, unless a time is given and it has been used since. */
export const REMOVE_NAMESPACE = memberScript(`
local name, head, unusedSince = take(), take(), tonumber(take() or '')
if isGone(name) or (unusedSince and tonumber(call('HGET', namespaceUses, name)) > unusedSince) then
  return tonumber(call('HGET', meta, 'version'))
end
call('HDEL', namespaces, name)
call('HDEL', namespaceUses, name)
for part in string.gmatch('${NAMESPACE_KEYS.join(' ')}', '%S+') do call('UNLINK', keyOf(name, part)) end
return announce(head)
`)

/** Gives the name, the time of making and the time of last use of each. */
export const LIST_NAMESPACES = memberScript(`
local all, rows = call('HGETALL', namespaces), {}
for at = 1, #all, 2 do rows[#rows + 1] = { all[at], all[at + 1], call('HGET', namespaceUses, all[at]) } end
return rows
`)

/** Sets the state of one scenario. */
export const SET_STATE = memberScript(`
local space = take()
if not isGone(space) then call('HSET', keyOf(space, 'scenarios'), take(), take()) end
`)
