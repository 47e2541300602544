import type { JsonObject } from '../../dialects/json/value.ts'
import { jsonObject } from '../../model/read/json.ts'
import { object } from '../../model/read/object.ts'
import { bodyOf, type Route, thenEmptyObject } from '../route.ts'

const settingsPatch = object<{ extended: JsonObject }>({ extended: jsonObject }, { required: ['extended'] })

export const settingsRoutes: Route[] = [
  {
    method: 'GET',
    path: '/settings',
    summary: 'Get the settings, making any signing keys that have not been used yet',
    gives: 'wrappedSettings',
    handle: async ({ admin }) => ({ settings: await admin.getSettings() }),
  },
  ...['PUT', 'POST'].map(
    (method): Route => ({
      method,
      path: '/settings',
      summary: 'Replace the settings; signing keys that are left out are kept',
      takes: 'settings',
      handle: (call) => call.admin.updateSettings(bodyOf(call)),
    }),
  ),
  {
    method: 'PATCH',
    path: '/settings/extended',
    summary: 'Replace the named blocks of the extended settings',
    takes: 'settings',
    handle: (call) => thenEmptyObject(call.admin.patchExtendedSettings(settingsPatch.parse(bodyOf(call)).extended)),
  },
]
