import type { Plugin } from '../engine/plugin.ts'
import { SetupError } from '../model/errors.ts'
import { HarFile } from '../recording/har/har-file.ts'
import { HarImport } from '../recording/har/har-import.ts'
import { createEngine } from '../server/engine-setup.ts'
import type { Invocation } from './command.ts'
import { prepareFolder, reportSaved, specFor } from './saved-stubs.ts'
import { counted, print, terminalLog } from './terminal.ts'

const EXAMPLES_SHOWN = 3

/** Turns a browser's HAR export into mapping files, as if its exchanges had been recorded. */
export async function importHar({ options, flags, operands: [file = ''] }: Invocation): Promise<number> {
  const onlyHosts = flags.onlyHosts as string[] | undefined
  const rewritesOrigin = flags.noRewriteOriginHostname === undefined
  const har = new HarImport(await HarFile.open(file), { onlyHosts, rewritesOrigin })
  reportSkipped(har)
  const hosts = [...har.hosts].sort(([, a], [, b]) => b - a).map(([host, count]) => `${host} (${count})`)
  if (har.size === 0) {
    const advice =
      onlyHosts && hosts.length > 0 ? ` from ${onlyHosts.join(', ')}; its hosts are ${hosts.join(', ')}` : ''
    throw new SetupError(`${file} has nothing to import${advice}`)
  }

  const hostBinder: Plugin = {
    name: 'import',
    recordedStubTransformers: {
      'bind-to-host': { global: true, transform: (stub, { request }) => har.bindToHost(stub, request) },
    },
  }
  const engine = await createEngine(options, new Set(), [hostBinder])
  try {
    await engine.start()
    const folder = prepareFolder(options)
    const { mappings = [] } = await engine.root.recorder.snapshot(specFor(options), har.exchanges())
    print(`Read ${counted(har.size, 'exchange')} from ${file}`)
    if (!onlyHosts && hosts.length > 1) print(`They are from ${hosts.join(', ')}; to choose, add --only-hosts`)
    await reportSaved(engine, mappings, folder)
    return 0
  } finally {
    await engine.stop()
  }
}

function reportSkipped({ skipped }: HarImport): void {
  for (const [reason, requests] of skipped) {
    const examples = requests.slice(0, EXAMPLES_SHOWN).map((request) => `\n  ${request}`)
    const rest = requests.length > EXAMPLES_SHOWN ? `\n  and ${requests.length - EXAMPLES_SHOWN} more` : ''
    terminalLog.warn(`skipped ${counted(requests.length, 'request')}: ${reason}${examples.join('')}${rest}`)
  }
}
