import { resolve } from 'node:path'
import { withoutCredentials } from '../engine/without-credentials.ts'
import { VERSION } from '../model/version.ts'
import type { Options } from '../server/read-options.ts'
import { isLoopbackOnly, type RunningServer } from '../server/running-server.ts'
import { counted } from './terminal.ts'

const LABEL_WIDTH = 30

/** Where the server is, and then its settings in WireMock's layout, which scripts search for the `port:` line. */
export function startupText(server: RunningServer, options: Options, disableBanner: boolean): string {
  const urls = [server.httpUrl, server.httpsUrl].filter((url) => url !== undefined)
  const stubs = counted(server.engine.root.stubs.size, 'stub')
  const summary = `Stubwire is serving ${stubs} from ${resolve(options.rootDir ?? '.')} at ${urls.join(' and ')}`
  const advice = [
    `Dashboard: ${options.adminApiRequireHttps ? server.httpsUrl : urls[0]}/__admin/ui`,
    ...(isLoopbackOnly(options)
      ? ['Only this machine can reach it; add --bind-address 0.0.0.0 to open it to others.']
      : []),
  ]
  const settings = {
    version: VERSION,
    port: server.port,
    'https-port': server.httpsPort,
    'proxy-all': options.proxyAll && withoutCredentials(options.proxyAll),
    'enable-browser-proxying': options.enableBrowserProxying ?? false,
    'disable-banner': disableBanner,
    'no-request-journal': options.noRequestJournal ?? false,
    verbose: options.verbose ?? false,
    'admin-api-basic-auth': options.adminApiBasicAuth && 'enabled',
  }
  const lines = Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([label, value]) => settingLine(label, value))
  // Scripts that start WireMock without its banner wait for this sentence.
  const ready = disableBanner ? ['The WireMock server is started ..... (it is Stubwire, which is compatible)'] : []
  return [...ready, summary, ...advice, '', ...lines, ''].join('\n')
}

export function settingLine(label: string, value: unknown): string {
  return `${`${label}:`.padEnd(LABEL_WIDTH)}${value}`
}
