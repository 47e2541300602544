import { memberOf } from '../dialects/json/value.ts'
import { AdminError, BadFilesError, SetupError } from '../model/errors.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'
import { VERSION } from '../model/version.ts'
import { readOptions } from '../server/read-options.ts'
import type { Command } from './command.ts'
import { COMMANDS, DEFAULT_COMMAND } from './commands.ts'
import { ALIASES, type FlagTable, flagName, IMPLIED_FLAGS, MEANINGLESS_FLAGS, SERVER_FLAGS } from './flags.ts'
import { helpText } from './help.ts'
import { type ParsedArguments, parseArguments } from './parse-arguments.ts'
import { counted, print, printError, terminalLog } from './terminal.ts'

const OPTION_FLAGS: FlagTable = Object.assign({}, ...Object.values(SERVER_FLAGS))

/** Runs the command line, and gives the exit status. */
export async function main(words: string[]): Promise<number> {
  try {
    return await run(words)
  } catch (error) {
    if (!(error instanceof SetupError || error instanceof AdminError)) throw error
    const isList = error instanceof BadFilesError
    printError(
      isList
        ? `stubwire: found ${counted(error.problems.length, 'problem')}\n${error.message}`
        : `stubwire: ${error.message}`,
    )
    return 1
  }
}

async function run(words: string[]): Promise<number> {
  const [first = '-'] = words
  const name = first.startsWith('-') ? DEFAULT_COMMAND : first
  const command = memberOf(COMMANDS, name)
  if (!command)
    throw new SetupError(`unknown command ${name}${didYouMean(name, Object.keys(COMMANDS)) || '; see stubwire --help'}`)

  const { flags, positionals } = parseArguments(words.slice(name === first ? 1 : 0), flagsOf(command))
  if (flags.help || flags.h || flags.version) {
    print(flags.version ? VERSION : helpText())
    return 0
  }
  checkOperands(name, command, positionals)
  const ignored = Object.keys(flags).filter((option) => option in MEANINGLESS_FLAGS)
  if (ignored.length > 0)
    printError(`notice: ${ignored.map(flagName).join(', ')}: no effect, as there is no JVM to tune`)

  const options = readOptions({ rootDir: '.', ...optionsAmong(flags), log: terminalLog }, flagName)
  if (flags.extensions) (await import('./own-package.ts')).offerOwnPackageTo(flags.extensions as string[])
  return command.run({ options, flags, operands: positionals })
}

function flagsOf(command: Command): FlagTable {
  const aliases = Object.entries(ALIASES).map(([alias, option]) => [alias, OPTION_FLAGS[option]])
  const general = { help: {}, h: {}, version: {} }
  return {
    ...OPTION_FLAGS,
    ...Object.fromEntries(aliases),
    ...IMPLIED_FLAGS,
    ...MEANINGLESS_FLAGS,
    ...general,
    ...command.flags,
  }
}

function optionsAmong(flags: ParsedArguments['flags']): Record<string, unknown> {
  const named = Object.entries(flags).map(([name, value]) => [ALIASES[name] ?? name, value] as const)
  // WireMock's `--timeout` may stand alone, and then changes nothing.
  return Object.fromEntries(
    named.filter(([name, value]) => name in OPTION_FLAGS && !(name === 'timeout' && value === true)),
  )
}

function checkOperands(name: string, { operands }: Command, given: string[]): void {
  const usage = `usage: stubwire ${[name, ...operands].join(' ')} [flags]`
  if (given.length < operands.length) throw new SetupError(`${operands[given.length]} is missing; ${usage}`)
  const stray = given[operands.length]
  if (stray === undefined) return
  if (Object.hasOwn(COMMANDS, stray))
    throw new SetupError(`the command comes before the flags: stubwire ${stray} [flags]`)
  throw new SetupError(`unexpected argument ${stray}; ${usage}`)
}
