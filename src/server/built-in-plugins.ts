import type { Plugin } from '../engine/plugin.ts'

/** What WireMock leaves to extensions. Each is a small shell that loads its real code when a stub first needs it. */
export function builtInPlugins(): Plugin[] {
  return []
}
