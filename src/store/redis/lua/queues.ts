import { LOCK_GRACE } from '../timing.ts'
import { memberScript } from './script.ts'

// A queue is a list of tickets, `NODE/NUMBER`, whose first has the turn. What is done in a turn checks that the turn
// still holds, so it is always safe to throw out the ticket of a node that has died or gone silent.
const QUEUES = `
local function ownerOf(ticket) return string.match(ticket, '^[^/]+') end

local function isAbsent(owner, grace)
  if owner == node then return false end
  local record = call('HGET', nodes, owner)
  return not record or tonumber(string.match(record, '^%d+')) + grace < now or not isListening(owner)
end

local function firstIn(queue, grace)
  local first = call('LINDEX', queue, 0)
  while first and isAbsent(ownerOf(first), grace) do
    call('LPOP', queue)
    first = call('LINDEX', queue, 0)
  end
  return first
end

local function enter(queue, ticket)
  if not call('LPOS', queue, ticket) then call('RPUSH', queue, ticket) end
end

local function leave(queue, ticket)
  local first = call('LREM', queue, 1, ticket) == 1 and call('LINDEX', queue, 0)
  if first then call('PUBLISH', channel .. ':' .. ownerOf(first), 'turn ' .. first) end
end
`

/** Queues a ticket for a space's lock. Gives the version of the store once the ticket has the turn, and nothing before. */
export const LOCK = memberScript(`${QUEUES}
local space, ticket = take(), take()
local queue = keyOf(space, 'lock')
if not isGone(space) then
  enter(queue, ticket)
  if firstIn(queue, ${LOCK_GRACE}) ~= ticket then return false end
end
return tonumber(call('HGET', meta, 'version'))
`)

export const UNLOCK = memberScript(`${QUEUES}
leave(keyOf(take(), 'lock'), take())
`)

/**
 * Moves scenarios on if the states that were read still hold, and then gives nothing. Otherwise it queues the ticket,
 * and gives whether that has the turn and what the states are. Nobody passes a queue, so nobody starves.
 */
export const STEP = memberScript(`${QUEUES}
local space, ticket, started = take(), take(), take()
if isGone(space) then return false end
local queue, scenarios = keyOf(space, 'steps'), keyOf(space, 'scenarios')
local hasTurn = (firstIn(queue, 0) or ticket) == ticket

local states, isCurrent = {}, true
for name, assumed in takeEach(2) do
  states[#states + 1] = call('HGET', scenarios, name) or started
  isCurrent = isCurrent and states[#states] == assumed
end
if not (hasTurn and isCurrent) then
  enter(queue, ticket)
  return { hasTurn and 1 or 0, states }
end

for name, state in takeEach(2) do call('HSET', scenarios, name, state) end
leave(queue, ticket)
return false
`)
