import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url))

export const CLI = inProject('dist/cli.js')
export const WIREMOCK_JAR = inProject('node_modules/wiremock/build/wiremock-standalone-3.13.2.jar')

/** A program that a test has started. */
export class Program {
  readonly child: ChildProcess
  /** The exit status, or null if a signal ended it. */
  readonly exited: Promise<number | null>
  stdout = ''
  stderr = ''

  constructor(command: string, args: string[], options = {}) {
    this.child = spawn(command, args, { stdio: 'pipe', ...options })
    this.child.stdout.on('data', (chunk) => (this.stdout += chunk))
    this.child.stderr.on('data', (chunk) => (this.stderr += chunk))
    this.exited = once(this.child, 'close').then(([status]) => status)
  }

  /** Waits until the output matches. */
  async prints(pattern: RegExp): Promise<RegExpExecArray> {
    let hasEnded = false
    for (;;) {
      const found = pattern.exec(this.stdout) ?? pattern.exec(this.stderr)
      if (found) return found
      if (hasEnded) throw new Error(`The program ended without printing ${pattern}:\n${this.stdout}${this.stderr}`)
      hasEnded = await Promise.race([this.exited.then(() => true), new Promise((done) => setTimeout(done, 10, false))])
    }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal)
    return this.exited
  }
}

export type ServerProgram = Program & { port: number; url: string }

async function onceListening(program: Program): Promise<ServerProgram> {
  const port = Number((await program.prints(/^port: +(\d+)\r?$/m))[1])
  return Object.assign(program, { port, url: `http://127.0.0.1:${port}` })
}

/** The built command, serving on a free port. Give it a `--root-dir`, and stop it. */
export function startCli(...args: string[]): Promise<ServerProgram> {
  return onceListening(new Program(process.execPath, [CLI, ...args, '--port', '0']))
}

/** Runs the built command to its end. */
export async function runCli(...args: string[]) {
  const program = new Program(process.execPath, [CLI, ...args], { timeout: 55_000 })
  return { status: await program.exited, stdout: program.stdout, stderr: program.stderr }
}

/** The real WireMock on a free loopback port. Give it a `--root-dir`, and stop it. It needs `java`. */
export function startWireMock(...args: string[]): Promise<ServerProgram> {
  const jvm = ['-XX:TieredStopAtLevel=1', '-Xmx300m', '-jar', WIREMOCK_JAR]
  return onceListening(
    new Program('java', [...jvm, '--port', '0', '--bind-address', '127.0.0.1', '--disable-banner', ...args]),
  )
}
