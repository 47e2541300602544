import type { Plugin } from '../engine/plugin.ts'
import { withoutCredentials } from '../engine/without-credentials.ts'
import { messageOf, SetupError } from '../model/errors.ts'
import { CACHE_CHECKS } from '../model/recording.ts'
import { isGrpc } from '../plugins/grpc/wire/protocol.ts'
import { withoutOrigin } from '../recording/origin.ts'
import { type RunningServer, runServer } from '../server/running-server.ts'
import type { Invocation } from './command.ts'
import { prepareFolder, reportSaved, specFor } from './saved-stubs.ts'
import { settingLine } from './startup-text.ts'
import { print, printError } from './terminal.ts'

const DEFAULT_PORT = 8000

/** Stands in front of a service until Enter or a signal, and then saves what went through as stubs. */
export async function record({ options, flags, operands: [given = ''] }: Invocation): Promise<number> {
  const targetBaseUrl = readTarget(given)
  const interruption = signalled()
  const folder = prepareFolder(options)
  const plugin = recordPlugin(targetBaseUrl, flags.noRewriteOriginHostname === undefined, options.matchHeaders)
  const server = await runServer({ port: DEFAULT_PORT, ...options }, [plugin])
  try {
    const { recorder } = server.engine.root
    await recorder.start({ targetBaseUrl, ...specFor(options) })
    print(greeting(server, targetBaseUrl))
    for (;;) {
      const isEnter = await Promise.race([enter(), interruption, server.stopped])
      if (recorder.status !== 'Recording') {
        print('The recording was stopped through the admin API.')
        return 0
      }
      const result = await recorder.stop().catch((error: unknown) => {
        if (!isEnter) throw error
        printError(`error: ${messageOf(error)}\nThe recording goes on. Press Enter to try again.`)
      })
      if (!result) continue
      await reportSaved(server.engine, result.mappings ?? [], folder)
      return 0
    }
  } finally {
    await server.stop()
  }
}

/** Without its trailing slash, which would be doubled by each request's own. */
function readTarget(given: string): string {
  if (/^https?:\/\/[^?#]+$/i.test(given) && URL.canParse(given)) return given.replace(/\/$/, '')
  throw new SetupError('TARGET_URL must be an http:// or https:// URL without a query, such as https://api.example.com')
}

function recordPlugin(targetBaseUrl: string, rewritesOrigin: boolean, matchHeaders: readonly string[] = []): Plugin {
  const matched = new Set(matchHeaders.map((name) => name.toLowerCase()))
  const cacheChecks = CACHE_CHECKS.filter((name) => !matched.has(name.toLowerCase()))
  return {
    name: 'record',
    async proxy(definition, { forward, request }) {
      if (definition.proxyBaseUrl !== targetBaseUrl || isGrpc(request)) return undefined
      const removeProxyRequestHeaders = request.method === 'GET' || request.method === 'HEAD' ? cacheChecks : []
      const reply = await forward(request, { removeProxyRequestHeaders, ...definition })
      return rewritesOrigin ? { ...reply, headers: withoutOrigin(reply.headers, targetBaseUrl) } : reply
    },
    listeners: {
      'print-exchange': {
        global: true,
        afterComplete: ({ request, event }) => print(`${event.response.status} ${request.method} ${request.url}`),
      },
    },
  }
}

function greeting({ httpUrl, httpsUrl, port }: RunningServer, targetBaseUrl: string): string {
  const urls = [httpUrl, httpsUrl].filter((url) => url !== undefined)
  return [
    `Recording ${withoutCredentials(targetBaseUrl)} through ${urls.join(' and ')}`,
    'Press Enter or Ctrl-C to stop and save.',
    // As in the start-up text of `serve`, for scripts that search for it.
    ...(port === undefined ? [] : [settingLine('port', port)]),
    '',
  ].join('\n')
}

/** A second signal must not cut the saving short: under `npx`, one Ctrl-C arrives twice. */
function signalled(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve())
  })
}

/** The end of the input is no Enter, so the command can run in the background or in a container. */
function enter(): Promise<true> {
  return new Promise((resolve) => {
    const onData = (typed: Buffer): void => {
      if (!typed.includes('\n')) return
      process.stdin.off('data', onData)
      resolve(true)
    }
    process.stdin.on('data', onData)
  })
}
