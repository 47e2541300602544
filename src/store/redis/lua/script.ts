import { createHash } from 'node:crypto'
import { FORMAT } from '../layout.ts'

/** Lua that Redis runs as one atomic act. */
export interface Script {
  source: string
  digest: string
}

export type Argument = string | number | Buffer

/** The error of a script that was run after its sender may have given up on it. Redis's time follows. */
export const TOO_LATE = 'TOOLATE'

const PRELUDE = `
local prefix, channel, node, deadline = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4])
local meta, nodes, changes = prefix .. ':meta', prefix .. ':nodes', prefix .. ':changes'
local namespaces, namespaceUses = prefix .. ':namespaces', prefix .. ':namespace-uses'
local call = redis.call

local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
if now > deadline then return redis.error_reply('${TOO_LATE} ' .. now) end

local taken = 4
local function take()
  taken = taken + 1
  return ARGV[taken]
end

-- A count, and then that many groups of one or two arguments.
local function takeEach(width)
  local left = tonumber(take())
  return function()
    left = left - 1
    if left >= 0 then return take(), width == 2 and take() end
  end
end

local function keyOf(space, part)
  return prefix .. (space == '' and ':root:' or ':ns:' .. space .. ':') .. part
end

-- A write that was under way when its namespace was removed must not bring any of it back.
local function isGone(space)
  return space ~= '' and call('HEXISTS', namespaces, space) == 0
end

local function isListening(id)
  return call('PUBSUB', 'NUMSUB', channel .. ':' .. id)[2] > 0
end

local function announce(change)
  local version = call('HINCRBY', meta, 'version', 1)
  call('RPUSH', changes, change)
  call('PUBLISH', channel, 'changed ' .. version)
  return version
end
`

const MEMBERS_ONLY = `
if call('HGET', meta, 'format') ~= '${FORMAT}' or call('HEXISTS', nodes, node) == 0 then
  return redis.error_reply('STRANGER it no longer knows this node')
end
`

/** A script that any node may run. It reads its arguments in order, with `take` and `takeEach`. */
export function openScript(body: string): Script {
  const source = PRELUDE + body
  return { source, digest: createHash('sha1').update(source).digest('hex') }
}

/** A script that fails if Redis has been emptied since the node joined, or has given the node up. */
export function memberScript(body: string): Script {
  return openScript(MEMBERS_ONLY + body)
}

/** Arguments as `takeEach` reads them. */
export function each(groups: readonly (Argument | readonly [Argument, Argument])[]): Argument[] {
  return [groups.length, ...groups.flat()]
}
