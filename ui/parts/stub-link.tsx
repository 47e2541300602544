import type { VNode } from 'preact'
import { linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { titleOf } from './wording.ts'

/** Names the stub that served a request. One that is not listed, being deleted or built in, gets no link. */
export function StubLink({ id, name }: { id: string; name: string | undefined }): VNode {
  const stub = useSession().stubs.find((each) => each.id === id)
  return stub ? (
    <a href={linkTo({ view: 'stubs', item: id })}>{titleOf(stub)}</a>
  ) : (
    <span>{name ?? 'a stub that is gone'}</span>
  )
}
