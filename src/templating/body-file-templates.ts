import { isUtf8 } from 'node:buffer'
import { buffer } from 'node:stream/consumers'
import type { ResponseDefinition } from '../model/mapping.ts'
import type { BodyFile, InnerServices } from '../model/services.ts'
import type { Template } from './template.ts'
import { rethrowWithin, TemplateError } from './template-error.ts'

/** A larger file is streamed as it is. */
const MAX_TEMPLATE_FILE_BYTES = 16 * 1024 * 1024

interface FileTemplate {
  template: Template
  /** Text that is not UTF-8 is read and written as Latin-1, which leaves its bytes as they are. */
  encoding: 'utf8' | 'latin1'
}

/** The templates in body files, each compiled once for as long as its file does not change. */
export class BodyFileTemplates {
  readonly #compiled = new WeakMap<BodyFile, Promise<FileTemplate | undefined>>()

  constructor(private readonly compile: (source: string) => Promise<Template>) {}

  /** The rendered body; undefined if the file is missing, binary, too large or free of tags. */
  async render(
    path: string,
    model: Record<string, unknown>,
    services: InnerServices,
  ): Promise<Pick<ResponseDefinition, 'body' | 'base64Body'> | undefined> {
    const file = await services.files.open(path)
    if (!file || file.size > MAX_TEMPLATE_FILE_BYTES) return undefined
    if (!this.#compiled.has(file)) this.#compiled.set(file, this.#compileFile(path, file, services))
    try {
      const compiled = await this.#compiled.get(file)
      if (!compiled) return undefined
      const body = await compiled.template.render(model, services)
      if (compiled.encoding === 'utf8') return { body }
      return { base64Body: Buffer.from(body.replace(/[^\0-\xff]/gu, '?'), 'latin1').toString('base64') }
    } catch (error) {
      // A file that could not be read may be readable next time.
      if (!(error instanceof TemplateError)) this.#compiled.delete(file)
      rethrowWithin(`__files/${path}`, error)
    }
  }

  async #compileFile(path: string, file: BodyFile, { log }: InnerServices): Promise<FileTemplate | undefined> {
    const bytes = file.bytes ?? (await buffer(file.stream()))
    if (!bytes.includes('{{') || isBinary(bytes)) return undefined
    const encoding = isUtf8(bytes) ? 'utf8' : 'latin1'
    const template = await this.compile(bytes.toString(encoding))
    for (const warning of template.warnings) log.warn(`__files/${path}: ${warning}`)
    return template.constant ? undefined : { template, encoding }
  }
}

const BACKSPACE = 0x08

/** Text of any charset has none of the lowest control characters, and almost every other format has many. */
function isBinary(bytes: Buffer): boolean {
  return bytes.some((byte) => byte < BACKSPACE)
}
