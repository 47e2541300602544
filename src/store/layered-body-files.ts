import { AdminError } from '../model/errors.ts'
import type { BodyFileStore } from './body-files.ts'

/** Files of its own, in front of others that it can read but not change. */
export function layeredBodyFiles(own: BodyFileStore, beneath: BodyFileStore): BodyFileStore {
  return {
    open: async (path) => (await own.open(path)) ?? beneath.open(path),
    read: async (path) => ((await own.open(path)) ? own : beneath).read(path),
    list: async () => [...new Set([...(await own.list()), ...(await beneath.list())])].sort(),
    write: (path, content) => own.write(path, content),
    async remove(path) {
      if (!(await own.open(path)) && (await beneath.open(path))) {
        const detail = `${path} belongs to the root; a namespace can delete only the files that were uploaded to it`
        throw new AdminError(403, [{ code: 403, title: 'The file is read-only here', detail }])
      }
      await own.remove(path)
    },
  }
}
