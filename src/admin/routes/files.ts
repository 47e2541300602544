import { NotFoundError } from '../../engine/admin/refusals.ts'
import { contentOf } from '../../engine/pipeline/render-own.ts'
import { HeaderList } from '../../model/headers.ts'
import { type AdminCall, RawReply, type Route } from '../route.ts'

// A stored file is anybody's text. Shown as a page, it could drive the admin API from its own origin.
const FILE_HEADERS = new HeaderList(['X-Content-Type-Options', 'nosniff', 'Content-Security-Policy', 'sandbox'])

const pathOf = ({ variables }: AdminCall): string => variables.path as string

export const fileRoutes: Route[] = [
  {
    method: 'GET',
    path: '/files',
    summary: 'List the body files',
    gives: 'fileList',
    handle: ({ admin }) => admin.listFiles(),
  },
  {
    method: 'GET',
    path: '/files/{path*}',
    summary: 'Get a body file',
    gives: 'bytes',
    async handle(call): Promise<RawReply> {
      const file = await call.space.files.open(pathOf(call))
      if (!file) throw new NotFoundError(`There is no file ${JSON.stringify(pathOf(call))} in __files`)
      return new RawReply({ status: 200, headers: FILE_HEADERS, body: contentOf(file) })
    },
  },
  {
    method: 'PUT',
    path: '/files/{path*}',
    summary: 'Write a body file; the reply is its content in base64',
    takes: 'bytes',
    async handle(call): Promise<string> {
      await call.admin.writeFile(pathOf(call), call.request.body)
      return call.request.body.toString('base64')
    },
  },
  {
    method: 'DELETE',
    path: '/files/{path*}',
    summary: 'Delete a body file',
    handle: (call) => call.admin.removeFile(pathOf(call)),
  },
]
