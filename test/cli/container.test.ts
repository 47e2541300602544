import { chmodSync, readFileSync, symlinkSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { CLI, Program } from '../support/processes.ts'
import { call, scratchFolder } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'

// These run the image's entry command and health check directly. No test builds the image.

function enter(bin, args, WIREMOCK_OPTIONS, cwd = bin) {
  const env = { PATH: bin + delimiter + process.env.PATH, WIREMOCK_OPTIONS }
  const program = new Program(resolve('docker/entrypoint.sh'), args, { cwd, env })
  onTestFinished(async () => void (await program.stop('SIGKILL')))
  return program
}

describeWith(['sh', 'curl'], "the container's entry command", () => {
  test.for([
    [[], undefined, 'serve|--bind-address|0.0.0.0|'],
    [
      ['--verbose', 'a b'],
      '--port 1 --permitted-system-keys *',
      'serve|--bind-address|0.0.0.0|--verbose|a b|--port|1|--permitted-system-keys|*|',
    ],
    [['validate', '--json'], '', 'validate|--bind-address|0.0.0.0|--json|'],
    [['printf', 'other'], '--verbose', 'other'],
  ])('turns %j and %j into the right call', async ([args, options, expected]) => {
    const bin = scratchFolder({ stubwire: '#!/bin/sh\nprintf "%s|" "$@"' })
    chmodSync(join(bin, 'stubwire'), 0o755)
    const program = enter(bin, args, options)

    expect([await program.exited, program.stdout]).toEqual([0, expected])
  })

  test.for(['', '--admin-api-basic-auth me:secret'])(
    'with %j serves its working folder, passes the health check, and stops on SIGTERM',
    async (guard) => {
      const bin = scratchFolder()
      symlinkSync(CLI, join(bin, 'stubwire'))
      const root = scratchFolder({ 'mappings/a.json': { response: { body: '{{request.path}}' } } })
      const server = enter(bin, ['--global-response-templating'], `--port 0 --bind-address 127.0.0.1 ${guard}`, root)
      const [, port] = await server.prints(/^port: +(\d+)\n/m)
      const [, healthCheck] = /^HEALTHCHECK .* CMD (.*)$/m.exec(readFileSync('Dockerfile', 'utf8'))
      const check = () =>
        new Program('sh', ['-c', healthCheck.replace('8080', port)], { env: { PATH: process.env.PATH } }).exited

      expect((await call(`http://127.0.0.1:${port}/a`)).text).toBe('/a')
      expect(await check()).toBe(0)
      expect(await server.stop('SIGTERM')).toBe(0)
      expect(await check()).not.toBe(0)
    },
  )
})
