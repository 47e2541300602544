import type { Command } from './command.ts'
import { serve } from './serve.ts'

export const DEFAULT_COMMAND = 'serve'

const ORIGIN_FLAG = { noRewriteOriginHostname: { help: 'Leave redirects, links and cookies pointing at the service' } }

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
  record: {
    operands: ['TARGET_URL'],
    summary: 'Proxy a service on port 8000, and save the traffic as stubs',
    flags: ORIGIN_FLAG,
    run: async (invocation) => (await import('./record.ts')).record(invocation),
  },
  import: {
    operands: ['FILE.har'],
    summary: "Turn a browser's HAR export into stubs",
    flags: {
      onlyHosts: { value: 'HOSTS', isList: true, help: 'Leave out the requests to other hosts' },
      ...ORIGIN_FLAG,
    },
    run: async (invocation) => (await import('./import.ts')).importHar(invocation),
  },
  validate: {
    operands: [],
    summary: 'Check a root folder without serving it; exit with 1 on errors',
    flags: { json: { help: 'Print the result as JSON' } },
    run: async (invocation) => (await import('./validate.ts')).validate(invocation),
  },
}
