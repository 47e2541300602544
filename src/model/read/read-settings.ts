import type { Settings } from '../mapping.ts'
import { jsonObjectWithoutNulls } from './json.ts'
import { object } from './object.ts'
import { delayDistribution } from './read-response.ts'
import { either } from './reader.ts'
import { hasMembers } from './reading.ts'
import { flag, integer } from './scalars.ts'

/** Checks a server's settings, given bare or wrapped as the admin API lists them. */
export function readSettings(input: unknown): Settings {
  const given = bareOrWrapped.parse(input)
  return { ...given, proxyPassThrough: given.proxyPassThrough ?? false }
}

const settings = object<Settings>({
  fixedDelay: integer,
  delayDistribution,
  proxyPassThrough: flag,
  extended: jsonObjectWithoutNulls,
})

const bareOrWrapped = either(
  (input) => hasMembers(input) && Object.hasOwn(input, 'settings'),
  object<{ settings: Settings }>({ settings }, { required: ['settings'] }).refine((wrapped) => wrapped.settings),
  settings,
)
