// Starts the servers that are measured, each on a free loopback port, and reads their memory.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { send } from '../test/conformance/lib/http.mjs'
import { freePort } from '../test/conformance/lib/launch.mjs'

export const QUIET = ['--no-request-journal', '--disable-request-logging']

const JAR = 'node_modules/wiremock/build/wiremock-standalone-3.13.2.jar'
// Node reads that file at every start, which has nothing to do with what is measured.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env

const serving = (rootDir, port) => ['--root-dir', rootDir, '--port', `${port}`, '--bind-address', '127.0.0.1']

export const stubwire = (rootDir, flags = QUIET) => ({
  warmUpSeconds: 5,
  command: (port) => [process.execPath, 'dist/cli.js', ...serving(rootDir, port), ...flags],
})

export const wiremock = (rootDir, flags = QUIET) => ({
  warmUpSeconds: 20,
  command: (port) => ['java', '-jar', JAR, ...serving(rootDir, port), ...flags],
})

export const script = (name, ...args) => ({
  warmUpSeconds: 5,
  command: (port) => [process.execPath, `bench/${name}`, `${port}`, ...args],
})

export const redis = () => ({
  command: (port) => ['redis-server', '--port', `${port}`, '--bind', '127.0.0.1', '--save', ''],
})

/**
 * Runs `work` while a server is up.
 * @param first The request whose reply ends the start-up time. Without one, an open port does.
 */
export async function withServer({ command, warmUpSeconds }, first, work) {
  const port = await freePort()
  const [program, ...args] = command(port)
  const began = performance.now()
  const child = spawn(program, args, { stdio: 'ignore', env })
  const exited = once(child, 'exit')
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)
  try {
    while (!(await isUp(port, first))) {
      if (child.exitCode !== null) throw new Error(`${program} ${args.join(' ')} ended with status ${child.exitCode}`)
      await sleep(2)
    }
    return await work({
      port,
      warmUpSeconds,
      startMillis: performance.now() - began,
      memory: () => memoryOf(child.pid),
      pause: () => child.kill('SIGSTOP'),
      resume: () => child.kill('SIGCONT'),
    })
  } finally {
    process.off('exit', kill)
    kill()
    await exited
  }
}

async function isUp(port, first) {
  if (first) return !(await send(port, first)).fault
  const socket = connect(port, '127.0.0.1')
  const isOpen = await once(socket, 'connect').then(
    () => true,
    () => false,
  )
  socket.destroy()
  return isOpen
}

/** Resident memory in MB: now, and at its highest so far. Linux only. */
function memoryOf(pid) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8')
  const megabytes = (field) => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)[1]) / 1024
  return { now: megabytes('VmRSS'), peak: megabytes('VmHWM') }
}
