import { accessSync, constants, mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Engine } from '../engine/engine.ts'
import { HeaderList } from '../model/headers.ts'
import type { ResponseDefinition, Stub } from '../model/mapping.ts'
import type { RecordSpec } from '../model/recording.ts'
import type { BodyFiles } from '../model/services.ts'
import { credentialsIn } from '../recording/credentials.ts'
import { isTextType } from '../recording/text-types.ts'
import type { Options } from '../server/read-options.ts'
import { diskError } from '../store/folder/disk-errors.ts'
import { counted, print, terminalLog } from './terminal.ts'

/** How `record` and `import` make stubs. Bodies that nobody would read inside a mapping get files of their own. */
export function specFor({ matchHeaders = [] }: Options): RecordSpec {
  return {
    captureHeaders: Object.fromEntries(matchHeaders.map((name) => [name, {}])),
    extractBodyCriteria: { textSizeThreshold: '64 kb', binarySizeThreshold: '1 kb' },
  }
}

/** Makes the folder for the mappings, so that one which cannot be written is refused before any work is done. */
export function prepareFolder({ rootDir = '.' }: Options): string {
  const folder = resolve(rootDir, 'mappings')
  try {
    mkdirSync(folder, { recursive: true })
    accessSync(folder, constants.W_OK)
  } catch (error) {
    throw diskError('write', folder, error)
  }
  return folder
}

/** Says where the stubs went, and which of them should not be committed as they are. */
export async function reportSaved({ root }: Engine, stubs: readonly Stub[], folder: string): Promise<void> {
  print(stubs.length > 0 ? `Saved ${counted(stubs.length, 'stub')} to ${folder}` : `Saved no stubs to ${folder}`)
  for (const stub of stubs.toReversed()) {
    const places = credentialsIn(stub, await textOf(stub.response, root.files))
    if (places.length === 0) continue
    const file = join(folder, '..', root.stubs.get(stub.id)?.origin?.file ?? '')
    terminalLog.warn(`${file} holds what looks like a credential: ${places.join(', ')}`)
  }
}

async function textOf(
  { headers, body, base64Body = '', bodyFileName }: ResponseDefinition,
  files: BodyFiles,
): Promise<string> {
  if (body !== undefined || !isTextType(HeaderList.from(headers).get('content-type') ?? 'text')) return body ?? ''
  return (bodyFileName === undefined ? Buffer.from(base64Body, 'base64') : await files.read(bodyFileName)).toString(
    'latin1',
  )
}
