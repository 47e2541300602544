import { COMMANDS } from './commands.ts'
import { type FlagTable, flagName, MEANINGLESS_FLAGS, SERVER_FLAGS } from './flags.ts'

const HELP_COLUMN = 44

export function helpText(): string {
  const commands = Object.entries(COMMANDS).flatMap(([name, { operands, summary, flags }]) => [
    row(`stubwire ${[name, ...operands].join(' ')}`, summary),
    ...flagRows(flags, '  '),
  ])
  const groups = Object.entries(SERVER_FLAGS).flatMap(([heading, flags]) => ['', heading, ...flagRows(flags, '')])
  return [
    'Stubwire: a mock server for HTTP, gRPC and GraphQL that takes WireMock mappings and flags.',
    '',
    'Commands',
    ...commands,
    row('stubwire --help, --version', 'Print this text, or the version'),
    ...groups,
    '',
    'Accepted for compatibility, with no effect',
    ...Object.keys(MEANINGLESS_FLAGS).map((option) => `  ${flagName(option)}`),
    '',
    'Defaults are in brackets. A SIZE is a number of bytes, or has a unit: 512kb, 10mb. Lists take commas.',
  ].join('\n')
}

function flagRows(flags: FlagTable, indent: string): string[] {
  return Object.entries(flags).map(([option, { value, help = '' }]) =>
    row(`${indent}${flagName(option)}${value ? ` ${value}` : ''}`, help),
  )
}

function row(left: string, right: string): string {
  return `${`  ${left} `.padEnd(HELP_COLUMN)}${right}`
}
