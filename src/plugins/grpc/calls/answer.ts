import type { StubReply } from '../../../engine/plugin.ts'
import { type CallStatus, OK, StatusError } from '../status.ts'
import type { Call } from '../wire/call.ts'
import { type Method, streamsReplies } from './method.ts'
import type { Outcome } from './outcome.ts'
import { NO_MATCH } from './reply-status.ts'

/** What the stubs have to say to one message. Whoever gets it calls `reply.onDone`. */
export interface Answer {
  reply: StubReply
  outcome: Outcome
}

/** A call to a method of the user's, and the way to the stubs. */
export interface StubbedCall {
  call: Call
  method: Method
  /** How long a call that takes one message may wait for it; 0 for ever. */
  requestTimeout: number
  ask(message: Buffer): Promise<Answer>
}

const TOO_SLOW: CallStatus = { code: 'DEADLINE_EXCEEDED', message: 'The request took too long to arrive.' }

/** Holds the conversation that the method's kind calls for, and gives the status to end it with. */
export function answerCall(stubbed: StubbedCall): Promise<CallStatus> {
  if (stubbed.method.kind === 'client_streaming') return answerAtTheEnd(stubbed)
  return stubbed.method.kind === 'bidi_streaming' ? answerEach(stubbed) : answerOne(stubbed)
}

async function answerOne(stubbed: StubbedCall): Promise<CallStatus> {
  const { call, method, requestTimeout, ask } = stubbed
  const timer = requestTimeout > 0 ? call.failAfter(requestTimeout, TOO_SLOW) : undefined
  const message = await call.receive()
  if (!message || (await call.receive())) {
    throw new StatusError('INTERNAL', `${method.path} takes one message, but got ${message ? 'more' : 'none'}.`)
  }
  clearTimeout(timer)
  return call.isOver ? OK : deliver(stubbed, await ask(message))
}

/** The first success wins, and failing that the last error. A fault that comes before any success acts at once. */
async function answerAtTheEnd(stubbed: StubbedCall): Promise<CallStatus> {
  const { call, ask } = stubbed
  let chosen: Answer | undefined
  try {
    for (let message = await call.receive(); message; message = await call.receive()) {
      const answer = await ask(message)
      const isBetter = chosen?.outcome.status !== OK && !isSkipped(answer)
      const passedOver = isBetter ? chosen : answer
      if (isBetter) chosen = answer
      passedOver?.reply.onDone?.()
      if (chosen?.outcome.fault) break
    }
  } catch (error) {
    chosen?.reply.onDone?.()
    throw error
  }
  return chosen ? deliver(stubbed, chosen) : NO_MATCH
}

async function answerEach(stubbed: StubbedCall): Promise<CallStatus> {
  const { call, ask } = stubbed
  let status = NO_MATCH
  for (let message = await call.receive(); message; message = await call.receive()) {
    const answer = await ask(message)
    if (isSkipped(answer)) answer.reply.onDone?.()
    else {
      status = await deliver(stubbed, answer)
      if (status !== OK) break
    }
  }
  return status
}

/** In a stream from the client, a message that no stub wants does not end the call. */
function isSkipped({ outcome }: Answer): boolean {
  return outcome.status === NO_MATCH && !outcome.fault
}

async function deliver({ call, method }: StubbedCall, { reply, outcome }: Answer): Promise<CallStatus> {
  const { metadata, messages, trailers, status, fault } = outcome
  try {
    if (reply.delay) await call.sleep(reply.delay)
    if (metadata) call.begin(metadata)
    if (trailers) call.addTrailers(trailers)
    const duration = streamsReplies(method) ? (reply.dribble?.totalDuration ?? 0) : 0
    const start = performance.now()
    for (const [index, message] of messages.entries()) {
      // Measured from the start, so that late timers do not add up.
      if (duration > 0) await call.sleep(start + (duration * (index + 1)) / messages.length - performance.now())
      if (call.isOver) break
      await call.send(message)
    }
    if (fault) await call.breakOff(fault)
    return status
  } finally {
    reply.onDone?.()
  }
}
