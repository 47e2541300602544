import type { Command } from './command.ts'
import { serve } from './serve.ts'

export const DEFAULT_COMMAND = 'serve'

export const COMMANDS: Record<string, Command> = {
  serve: {
    operands: [],
    summary: 'Serve a root folder (the default)',
    flags: {
      disableBanner: { help: "Begin the start-up text with WireMock's plain ready line" },
      workers: { value: 'N', help: 'Run N processes on the one port; needs --store' },
    },
    run: serve,
  },
  validate: {
    operands: [],
    summary: 'Check a root folder without serving it; exit with 1 on errors',
    flags: { json: { help: 'Print the result as JSON' } },
    run: async (invocation) => (await import('./validate.ts')).validate(invocation),
  },
}
