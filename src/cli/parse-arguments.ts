import { SetupError } from '../model/errors.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'
import { type Flag, type FlagTable, flagName } from './flags.ts'

export interface ParsedArguments {
  /** By option name. Values are still text. */
  flags: Record<string, string | string[] | true>
  positionals: string[]
}

const LOOKS_LIKE_A_FLAG = /^--?[a-z]/i

/**
 * Reads flags as WireMock does, which no argument library does: with one dash or two, the value after a space or
 * an equals sign, and any beginning of a name that fits only one flag.
 */
export function parseArguments(words: readonly string[], table: FlagTable): ParsedArguments {
  const optionsByFlag = new Map(Object.keys(table).map((option) => [flagName(option), option]))
  const { flags, positionals }: ParsedArguments = { flags: {}, positionals: [] }
  const rest = [...words]
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') positionals.push(...rest.splice(0))
    else if (!LOOKS_LIKE_A_FLAG.test(word)) positionals.push(word)
    else {
      const [, typed, inline] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) as RegExpExecArray
      const option = findOption(`--${typed}`, optionsByFlag)
      const flag = table[option] as Flag
      const value = inline ?? takeValue(option, flag, rest, optionsByFlag)
      if (flag.isList) flags[option] = [...((flags[option] as string[] | undefined) ?? []), ...splitList(value)]
      else flags[option] = value ?? true
    }
  }
  return { flags, positionals }
}

function findOption(typed: string, optionsByFlag: Map<string, string>): string {
  const names = [...optionsByFlag.keys()]
  const fitting = optionsByFlag.has(typed) ? [typed] : names.filter((name) => name.startsWith(typed))
  if (fitting.length === 1) return optionsByFlag.get(fitting[0] as string) as string
  if (fitting.length > 1) throw new SetupError(`${typed} could be any of ${fitting.join(', ')}`)
  throw new SetupError(`unknown flag ${typed}${didYouMean(typed, names) || '; see stubwire --help'}`)
}

function takeValue(option: string, flag: Flag, rest: string[], optionsByFlag: Map<string, string>): string | undefined {
  const [next] = rest
  if (flag.value === undefined) {
    // Scripts write `--verbose true`, and WireMock lets them.
    if (next === 'true' || next === 'false') rest.shift()
    return undefined
  }
  if (flag.isOptional) return next === undefined || LOOKS_LIKE_A_FLAG.test(next) ? undefined : rest.shift()
  if (next === undefined || optionsByFlag.has(next))
    throw new SetupError(`${flagName(option)} needs a value: ${flag.value}`)
  return rest.shift()
}

function splitList(value = ''): string[] {
  return value
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '')
}
