import { isUtf8 } from 'node:buffer'
import { TemplateError } from '../../templating/template-error.ts'
import type { CompiledStub, Finding } from '../compiled-stub.ts'
import { needsFile } from '../pipeline/render-own.ts'
import type { Space } from '../space.ts'

const POINTER = '/response/bodyFileName'

/** A body file that is missing, or is a template that does not compile. A server finds these only when asked for them. */
export async function checkBodyFile({ engine, files }: Space, { mapping, template }: CompiledStub): Promise<Finding[]> {
  const { bodyFileName = '', transformerParameters } = mapping.response
  if (!needsFile(mapping.response) || (template && bodyFileName.includes('{{'))) return []
  const file = await files.open(bodyFileName)
  if (!file) {
    const advice = bodyFileName.includes('{{')
      ? '; its name looks like a template, but templating is off for this stub'
      : ''
    return [{ severity: 'error', pointer: POINTER, message: `there is no file __files/${bodyFileName}${advice}` }]
  }
  const { bytes } = file
  if (!template || transformerParameters?.disableBodyFileTemplating === true || !bytes || !isUtf8(bytes)) return []
  try {
    const { warnings } = await engine.templating.compile(bytes.toString())
    return warnings.map((warning) => ({
      severity: 'warning',
      pointer: POINTER,
      message: `__files/${bodyFileName}: ${warning}`,
    }))
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error
    return [
      {
        severity: 'error',
        pointer: POINTER,
        message: `__files/${bodyFileName}:${error.line}:${error.column}: ${error.reason}`,
      },
    ]
  }
}
