import { Readable } from 'node:stream'
import { HeaderList } from '../../src/model/headers.ts'
import type { HeaderValues } from '../../src/model/mapping.ts'
import { MockRequest } from '../../src/model/request.ts'
import type { BodyFile, InnerServices } from '../../src/model/services.ts'
import type { TemplatingOptions } from '../../src/templating/template.ts'
import { Templating } from '../../src/templating/templating.ts'

export interface RequestParts {
  url?: string
  headers?: HeaderValues
  body?: string | Buffer
}

export function requestOf({ url = '/', headers = {}, body = '' }: RequestParts = {}): MockRequest {
  return new MockRequest({
    method: body.length > 0 ? 'POST' : 'GET',
    url,
    headers: HeaderList.from(headers),
    body: Buffer.from(body),
    remoteAddress: '127.0.0.1',
  })
}

export function fileOf(content: string | Buffer): BodyFile {
  const bytes = Buffer.from(content)
  return { size: bytes.length, modified: 0, bytes, stream: () => Readable.from([bytes]) }
}

/** A stopped clock, a repeatable random source, some files, and a log that is kept in `logged`. */
export function servicesOf(files: Record<string, BodyFile> = {}): InnerServices & { logged: string[] } {
  const logged: string[] = []
  const write = (message: string): void => void logged.push(message)
  let state = 20_240_229
  return {
    logged,
    log: { debug: write, info: write, warn: write, error: write },
    files: { open: async (path: string) => files[path] },
    now: () => Date.parse('2024-02-29T15:04:09.045Z'),
    random() {
      state = (state * 48_271) % 0x7fffffff
      return state / 0x7fffffff
    },
  } as InnerServices & { logged: string[] }
}

export interface RenderSetup extends RequestParts, TemplatingOptions {
  parameters?: object
  pathVariables?: Record<string, string>
}

export async function render(source: string, setup: RenderSetup = {}): Promise<string> {
  const templating = new Templating(setup)
  const variables = setup.pathVariables && new Map(Object.entries(setup.pathVariables))
  const model = { request: templating.requestModel(requestOf(setup), variables), parameters: setup.parameters ?? {} }
  return (await templating.compile(source)).render(model, servicesOf())
}
