import { memberScript } from './script.ts'

const PAGE_ENTRIES = 2000
const PAGE_BYTES = 4 * 1024 * 1024

// Measured: what Redis takes for an entry beside its record.
const ENTRY_OVERHEAD = 200

// The first line of a record lists the digests of the parts that it shares with others. A part goes with its last use.
const JOURNAL = `
local space = take()
local journal = keyOf(space, take())
local order, entries, tally = journal .. ':order', journal .. ':entries', journal .. ':tally'
local parts, uses, edits = journal .. ':parts', journal .. ':uses', journal .. ':edits'
local growth = 0

local function digestsIn(record) return string.gmatch(string.match(record, '^[^\\n]*'), '%S+') end

local function release(record)
  growth = growth - #record - ${ENTRY_OVERHEAD}
  for digest in digestsIn(record) do
    if call('HINCRBY', uses, digest, -1) == 0 then
      growth = growth - call('HSTRLEN', parts, digest)
      call('HDEL', uses, digest)
      call('HDEL', parts, digest)
    end
  end
end

local function discard(key)
  release(call('HGET', entries, key))
  call('HDEL', entries, key)
  call('ZREM', order, key)
end
`

/**
 * Adds and replaces entries, and then keeps to the budget. Adding a key again changes nothing, so a batch can be resent.
 * Gives whether the journal has just begun to drop entries, and the sequence of each added; or nothing if a part is lacking.
 */
export const WRITE_ENTRIES = memberScript(`${JOURNAL}
if isGone(space) then return { 0, {} } end
local maxEntries, maxBytes, dropped = tonumber(take()), tonumber(take()), tonumber(take())
local given = {}
for digest, part in takeEach(2) do
  if part == '' and call('HEXISTS', parts, digest) == 0 then return false end
  given[digest] = part
end

local function hold(record)
  growth = growth + #record + ${ENTRY_OVERHEAD}
  for digest in digestsIn(record) do
    if call('HINCRBY', uses, digest, 1) == 1 then
      call('HSET', parts, digest, given[digest])
      growth = growth + #given[digest]
    end
  end
end

local sequence, sequences, replaced = tonumber(call('HGET', tally, 'sequence') or 0), {}, {}
for key, record in takeEach(2) do
  if call('HSETNX', entries, key, record) == 1 then
    sequence = sequence + 1
    call('ZADD', order, sequence, key)
    hold(record)
    sequences[#sequences + 1] = sequence
  else
    sequences[#sequences + 1] = tonumber(call('ZSCORE', order, key))
  end
end
for key, record in takeEach(2) do
  local old = call('HGET', entries, key)
  if old then
    call('HSET', entries, key, record)
    hold(record)
    replaced[#replaced + 1] = old
  end
end
for _, record in ipairs(replaced) do release(record) end
if #replaced > 0 then call('INCR', edits) end

-- The newest entry stays even if it is over the budget by itself, so that it can be verified.
local bytes, count = tonumber(call('HGET', tally, 'bytes') or 0), call('ZCARD', order)
local wasFull, isFull = call('HEXISTS', tally, 'full') == 1, false
while count > maxEntries or (count > 1 and bytes + growth > maxBytes) do
  discard(call('ZRANGE', order, 0, 0)[1])
  count, dropped, isFull = count - 1, dropped + 1, true
end
call('HSET', tally, 'sequence', sequence, 'bytes', bytes + growth)
if dropped > 0 then call('HINCRBY', tally, 'dropped', dropped) end
if isFull then call('HSET', tally, 'full', 1) end
return { isFull and not wasFull and 1 or 0, sequences }
`)

/**
 * Gives the oldest and the newest sequence, how often entries have been replaced or removed, and a page of the entries
 * between two sequences: their sequences, and their records.
 */
export const READ_ENTRIES = memberScript(`${JOURNAL}
local keys = call('ZRANGEBYSCORE', order, '(' .. take(), take(), 'WITHSCORES', 'LIMIT', 0, ${PAGE_ENTRIES})
local sequences, records, bytes = {}, {}, 0
for at = 1, #keys, 2 do
  if bytes > ${PAGE_BYTES} then break end
  sequences[#sequences + 1] = tonumber(keys[at + 1])
  records[#records + 1] = call('HGET', entries, keys[at])
  bytes = bytes + #records[#records]
end
local newest = tonumber(call('HGET', tally, 'sequence') or 0)
local oldest = tonumber(call('ZRANGE', order, 0, 0, 'WITHSCORES')[2] or newest + 1)
return { oldest, newest, tonumber(call('GET', edits) or 0), sequences, records }
`)

/** Takes sequences. */
export const REMOVE_ENTRIES = memberScript(`${JOURNAL}
for sequence in take do
  local key = call('ZRANGEBYSCORE', order, sequence, sequence)[1]
  if key then discard(key) end
end
if growth == 0 then return end
call('HINCRBY', tally, 'bytes', growth)
call('INCR', edits)
`)

/** The sequence goes on, so that whoever waits for entries after one still sees them. */
export const CLEAR_ENTRIES = memberScript(`${JOURNAL}
call('UNLINK', order, entries, parts, uses)
call('HDEL', tally, 'bytes', 'dropped', 'full')
`)
