import { FORMAT } from '../layout.ts'
import { LEASE, MEMORY } from '../timing.ts'
import { memberScript, openScript } from './script.ts'

/** Sets up an empty store with what the node holds, unless another node was first. Takes keys, fields and values. */
export const FOUND = openScript(`
if call('EXISTS', meta) == 1 then return 0 end
for key in take do call('HSET', key, take(), take()) end
call('DEL', nodes, changes)
call('HSET', meta, 'format', ${FORMAT}, 'version', 0)
return 1
`)

/** Has the changes from now on kept for the node, which gets no lease yet. Takes its former id; gives the version. */
export const JOIN = openScript(`
if call('HGET', meta, 'format') ~= '${FORMAT}' then return redis.error_reply('CHANGED its data was replaced') end
local version = tonumber(call('HGET', meta, 'version'))
call('HDEL', nodes, take())
call('HSET', nodes, node, now .. ' ' .. version)
return version
`)

/**
 * Renews the lease and acknowledges a version. Gives the highest version that all nodes with a lease have applied,
 * and the changes that this node lacks.
 */
export const SYNC = memberScript(`
if not isListening(node) then return redis.error_reply('DEAF it has lost the subscription of this node') end
local applied, version = tonumber(take()), tonumber(call('HGET', meta, 'version'))
local before = tonumber(string.match(call('HGET', nodes, node), '%d+$'))
call('HSET', nodes, node, (now + ${LEASE}) .. ' ' .. applied)

local settled, oldest = applied, applied
local all = call('HGETALL', nodes)
for at = 1, #all, 2 do
  local leaseEnd, acknowledged = string.match(all[at + 1], '(%d+) (%d+)')
  leaseEnd, acknowledged = tonumber(leaseEnd), tonumber(acknowledged)
  if leaseEnd > now then settled = math.min(settled, acknowledged) end
  if leaseEnd + ${MEMORY} > now then oldest = math.min(oldest, acknowledged) else call('HDEL', nodes, all[at]) end
end
if settled > before then call('PUBLISH', channel, 'settled ' .. settled) end

if oldest == version then call('DEL', changes) else call('LTRIM', changes, oldest - version, -1) end
return { settled, applied < version and call('LRANGE', changes, applied - version, -1) or {} }
`)

export const LEAVE = openScript(`call('HDEL', nodes, node)`)
