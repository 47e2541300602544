import type { Fault } from '../../model/mapping.ts'
import type { Outgoing } from './outgoing.ts'

/** What the faults send in place of HTTP. It is the same each time, and begins no valid status line or chunk. */
export const GARBAGE = "zq]~'7k.%w0{xj;31^/vm|8r!g?_u5&y=t"

/** The way back to the client for one reply, in one version of HTTP. */
export interface Channel {
  /** Whether the client can no longer be reached. */
  readonly closed: boolean
  /** Whether bytes are waiting for the client to read them. */
  readonly backedUp: boolean
  /** Calls back when the reply has been sent, or cannot be any more. */
  onClose(listener: () => void): void
  /** Sends a whole reply, and says whether all of it has left already. */
  send(outgoing: Outgoing, body: Buffer | undefined): boolean
  /** Sends the head of a reply whose body follows in pieces. */
  begin(outgoing: Outgoing): void
  /** Resolves when there is room for the next piece. */
  write(piece: Buffer): Promise<void>
  end(): void
  /** Breaks the reply off, so that the client cannot take it for whole. */
  cut(): void
  /** Breaks the connection. */
  inject(fault: Fault): void
}
