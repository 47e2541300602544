import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { runServer } from '../server/running-server.ts'
import type { Invocation } from './command.ts'
import { startupText } from './startup-text.ts'
import { interrupted, print } from './terminal.ts'

const DEFAULT_PORT = 8080

/** Serves until a signal comes, or the admin API is told to shut down. */
export async function serve({ options, flags }: Invocation): Promise<number> {
  const interruption = interrupted()
  const server = await runServer({ port: DEFAULT_PORT, ...options })
  makeFolders(options.rootDir as string)
  print(startupText(server, options, flags.disableBanner !== undefined))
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
