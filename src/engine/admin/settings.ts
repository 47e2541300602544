import { entriesOf, type JsonObject, memberOf, objectFrom } from '../../dialects/json/value.ts'
import type { Admin } from '../../model/admin.ts'
import { pointerTo } from '../../model/errors.ts'
import type { Settings } from '../../model/mapping.ts'
import { readSettings } from '../../model/read/read-settings.ts'
import type { SettingsBlock } from '../plugin.ts'
import type { Space } from '../space.ts'
import { rethrowWithin } from '../stub-compiler.ts'

export function settingsAdmin(space: Space): Pick<Admin, 'getSettings' | 'updateSettings' | 'patchExtendedSettings'> {
  const blocks = space.engine.registry.settingsBlocks
  return {
    async getSettings(): Promise<Settings> {
      await Promise.all([...blocks.keys()].map((key) => settingsBlock(space, key)))
      return space.settings
    },

    async updateSettings(given): Promise<void> {
      const { extended, ...settings } = readSettings(given)
      await space.state.exclusively(async () => {
        const kept = entriesOf(space.settings.extended ?? {}).filter(([key]) => blocks.has(key))
        await store(space, { ...settings, extended: objectFrom(kept) }, await accept(space, extended))
      })
    },

    async patchExtendedSettings(given): Promise<void> {
      const { extended } = readSettings({ extended: given })
      await space.state.exclusively(async () => store(space, space.settings, await accept(space, extended)))
    },
  }
}

/** A plugin's block of the settings. The first use makes it, once for all nodes. */
export async function settingsBlock(space: Space, key: string): Promise<JsonObject> {
  return (
    currentBlock(space, key) ??
    space.state.exclusively(async () => {
      const existing = currentBlock(space, key)
      if (existing) return existing
      const block = await (space.engine.registry.settingsBlocks.get(key) as SettingsBlock).create()
      await store(space, space.settings, { [key]: block })
      return block
    })
  )
}

function currentBlock({ settings }: Space, key: string): JsonObject | undefined {
  return settings.extended && (memberOf(settings.extended, key) as JsonObject | undefined)
}

/** Lets each plugin check and complete its own block. Other members are kept as they are. */
async function accept(space: Space, extended: JsonObject = {}): Promise<JsonObject> {
  const accepted = entriesOf(extended).map(async ([key, given]) => {
    const block = space.engine.registry.settingsBlocks.get(key)
    const check = async (): Promise<JsonObject | undefined> => block?.accept(given, currentBlock(space, key))
    return [key, (await check().catch(rethrowWithin(pointerTo('/extended', key)))) ?? given] as const
  })
  return objectFrom(await Promise.all(accepted))
}

function store(space: Space, { extended = {}, ...settings }: Settings, blocks: JsonObject): Promise<void> {
  const members = [...entriesOf(extended), ...entriesOf(blocks)]
  const document = { ...settings, ...(members.length > 0 && { extended: objectFrom(members) }) }
  return space.state.commit({ documents: { settings: document as JsonObject } })
}
