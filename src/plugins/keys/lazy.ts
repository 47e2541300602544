import type { JsonObject, JsonValue } from '../../dialects/json/value.ts'
import type { SettingsBlock } from '../../engine/plugin.ts'
import type { Helper, LazyHelper } from '../../templating/helper.ts'

type Settle = (given: JsonValue, current: JsonObject | undefined) => Promise<JsonObject>

/** A block of keys whose code loads on first use. Making it is the same as being given nothing. */
export function lazyBlock(load: () => Promise<Settle>): SettingsBlock {
  const accept: Settle = async (given, current) => (await load())(given, current)
  return { accept, create: () => accept({}, undefined) }
}

/** A helper that reads a block of the settings, which is therefore made before the helper first runs. */
export function usingBlock(key: string, load: () => Promise<Helper>): LazyHelper {
  return {
    load,
    prepare: (services) => (services.settings.extended?.[key] ? undefined : services.settingsBlock(key).then(() => {})),
  }
}
