import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Extension } from '../engine/extension.ts'
import { messageOf, SetupError } from '../model/errors.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'

/** The Java packages of the WireMock extensions that are built in here. */
const BUILT_IN_PACKAGES = [
  'org.wiremock.grpc.',
  'org.wiremock.extension.jwt.',
  'com.github.masonm.',
  'io.github.nilwurtz.',
  'org.wiremock.webhooks.',
  'com.github.tomakehurst.wiremock.extension.responsetemplating.ResponseTemplateTransformer',
]

const JAVA_CLASS = /^(?:[a-z_][\w$]*\.)*[A-Z][\w$]*$/

const PARTS: Record<keyof Extension, true> = {
  name: true,
  requestFilter: true,
  matchers: true,
  responseDefinitionTransformers: true,
  responseTransformers: true,
  templateHelpers: true,
  listeners: true,
  recordedStubTransformers: true,
  adminRoutes: true,
}

/** The user's extensions, with modules loaded and the names of built-in ones passed over. */
export async function loadExtensions(given: readonly (Extension | string)[] = []): Promise<Extension[]> {
  const loaded: Extension[] = []
  for (const item of given) loaded.push(...(typeof item === 'string' ? await loadByName(item) : [item]))
  for (const extension of loaded) checkParts(extension)
  return loaded
}

async function loadByName(name: string): Promise<Extension[]> {
  if (BUILT_IN_PACKAGES.some((prefix) => name.startsWith(prefix))) return []
  if (JAVA_CLASS.test(name) && !existsSync(name)) {
    throw new SetupError(
      `${name} is a Java extension, which cannot run here. Write it as a module with defineExtension() ` +
        '(see docs/extensions.md), and pass that: --extensions ./my-extension.mjs',
    )
  }
  if (!existsSync(name)) throw new SetupError(`The extension file ${name} does not exist`)
  const module: { default?: Extension | Extension[] } = await import(pathToFileURL(resolve(name)).href).catch(
    (error) => {
      throw new SetupError(`The extension file ${name} cannot be loaded: ${messageOf(error)}`)
    },
  )
  const extensions = [module.default].flat()
  if (extensions.every((extension) => typeof extension?.name === 'string' && typeof extension === 'object')) {
    return extensions as Extension[]
  }
  throw new SetupError(
    `${name} must have an extension as its default export: export default defineExtension({ name, … })`,
  )
}

// A misspelt part would otherwise do nothing, in silence. This also keeps the unsettled extension points private.
function checkParts(extension: Extension): void {
  const stray = Object.keys(extension).find((key) => !Object.hasOwn(PARTS, key))
  if (stray === undefined) return
  const parts = Object.keys(PARTS)
  const advice = didYouMean(stray, parts) || `; the parts are ${parts.join(', ')}`
  throw new SetupError(`The extension "${extension.name}" has an unknown part \`${stray}\`${advice}`)
}
