export type * from '../../src/admin/dashboard/views.ts'
