import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import type { Options } from '../server/read-options.ts'
import { type RunningServer, runServer } from '../server/running-server.ts'
import type { Invocation } from './command.ts'
import { startupText } from './startup-text.ts'
import { interrupted, print } from './terminal.ts'

const DEFAULT_PORT = 8080

/** Serves until a signal comes, or the admin API is told to shut down. */
export async function serve({ options: given, flags }: Invocation): Promise<number> {
  const start = async (options: Options): Promise<{ server: RunningServer; text: string }> => {
    const server = await runServer(options)
    makeFolders(options.rootDir as string)
    return { server, text: startupText(server, options, flags.disableBanner !== undefined) }
  }
  const options = { port: DEFAULT_PORT, ...given }
  if (flags.workers !== undefined) return (await import('./workers.ts')).serveWithWorkers(flags.workers, options, start)

  const interruption = interrupted()
  const { server, text } = await start(options)
  print(text)
  void interruption.then(server.stop)
  await server.stopped
  return 0
}

// As WireMock does: tools copy files into these folders once the server is up.
function makeFolders(rootDir: string): void {
  try {
    for (const name of ['mappings', '__files']) mkdirSync(join(rootDir, name), { recursive: true })
  } catch {
    // A read-only root can still be served.
  }
}
