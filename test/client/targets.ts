import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe } from 'vitest'
import { connect, type MockApi, startServer } from '../../src/index.ts'
import { type ServerProgram, startCli, startWireMock } from '../support/processes.ts'
import { describeWith } from '../support/tools.ts'

type Start = () => Promise<{ api: MockApi; stop(): Promise<void> }>

/** Declares the same tests for each kind of server that a `MockApi` can stand for. */
export function describeOnEveryServer(declare: (start: Start) => void): void {
  describe('in this process', () => declare(inProcess))
  describe('on a remote Stubwire', () => declare(remote(startCli)))
  describeWith(['java'], 'on WireMock', () => declare(remote(startWireMock)))
}

const inProcess: Start = async () => {
  const api = await startServer()
  return { api, stop: () => api.stop() }
}

function remote(startProgram: (...args: string[]) => Promise<ServerProgram>): Start {
  return async () => {
    const rootDir = mkdtempSync(join(tmpdir(), 'stubwire-'))
    const program = await startProgram('--root-dir', rootDir)
    const api = connect(program.url)
    return {
      api,
      async stop(): Promise<void> {
        await Promise.all([api.stop(), program.stop()])
        rmSync(rootDir, { recursive: true })
      },
    }
  }
}
