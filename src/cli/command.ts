import type { Options } from '../server/read-options.ts'
import type { FlagTable } from './flags.ts'
import type { ParsedArguments } from './parse-arguments.ts'

/** What a command is run with. */
export interface Invocation {
  options: Options
  /** The command's own flags, as text. */
  flags: ParsedArguments['flags']
  operands: string[]
}

/** One thing that `stubwire` does. Every command also takes the server's flags. */
export interface Command {
  /** The names of the words that must follow it. */
  operands: string[]
  summary: string
  flags: FlagTable
  /** Gives the exit status. Throws a `SetupError` for what one line can explain. */
  run(invocation: Invocation): Promise<number>
}
