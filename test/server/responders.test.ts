import { expect, test, vi } from 'vitest'
import { get, ok } from '../../src/index.ts'
import type { Admin } from '../../src/model/admin.ts'
import { readOptions } from '../../src/server/read-options.ts'
import { Responders } from '../../src/server/responders.ts'
import { runServer } from '../../src/server/running-server.ts'
import { call } from '../support/servers.ts'

test('a function answers a request that comes before the call that adds its stub has returned', async (context) => {
  const responders = new Responders()
  const matched = vi.fn()
  const spy = { name: 'spy', listeners: { spy: { global: true, afterMatch: matched } } }
  const { engine, httpUrl, stop } = await runServer(readOptions({}), [responders.plugin, spy])
  context.onTestFinished(stop)
  let reply: ReturnType<typeof call> | undefined
  // As in a cluster, where the stub is in force here while the call still waits for other nodes.
  const addStub: Admin['addStub'] = async (mapping) => {
    const stub = await engine.root.admin.addStub(mapping)
    reply = call(`${httpUrl}/a`)
    await vi.waitFor(() => expect(matched).toHaveBeenCalled(), { timeout: 20_000 })
    return stub
  }

  await responders.add({ ...engine.root.admin, addStub }, get('/a').build(), () => ok('early').build())

  expect(await reply).toMatchObject({ status: 200, text: 'early' })
})
