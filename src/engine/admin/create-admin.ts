import type { Admin } from '../../model/admin.ts'
import { resetStubs } from '../folder-stubs.ts'
import { SharedFiles } from '../shared-files.ts'
import type { Space } from '../space.ts'
import { journalAdmin } from './journal.ts'
import { nearMissAdmin } from './near-misses.ts'
import { NotFoundError } from './refusals.ts'
import { scenarioAdmin } from './scenarios.ts'
import { settingsAdmin } from './settings.ts'
import { stubAdmin } from './stubs.ts'
import { wrapAdmin } from './wrap-admin.ts'

/** The `Admin` of one space. */
export function createAdmin(space: Space): Admin {
  const { store } = space.engine.config
  const admin = adminOf(space)
  if (!store.shared) return admin
  // Many calls read this node's replica, which may be behind after a pause.
  return wrapAdmin(admin, async (call) => {
    await store.caughtUp()
    return call(admin)
  })
}

function adminOf(space: Space): Admin {
  const { state, files, recorder } = space
  return {
    ...stubAdmin(space),
    ...scenarioAdmin(space),
    ...journalAdmin(space),
    ...nearMissAdmin(space),
    ...settingsAdmin(space),

    reset: () =>
      state.exclusively(async () => {
        await resetStubs(space)
        if (files instanceof SharedFiles) await files.followDisk()
        recorder.reset()
        await state.scenarios.reset()
        await state.journal.clear()
      }),

    listFiles: async () => files.list(),
    async readFile(path: string): Promise<Buffer> {
      if (!(await files.open(path))) throw new NotFoundError(`There is no file ${JSON.stringify(path)} in __files`)
      return files.read(path)
    },
    writeFile: async (path, content) => files.write(path, content),
    removeFile: async (path) => files.remove(path),

    startRecording: (spec) => recorder.start(spec),
    stopRecording: () => recorder.stop(),
    getRecordingStatus: async () => recorder.status,
    takeSnapshot: (spec = {}) => recorder.snapshot(spec),
  }
}
