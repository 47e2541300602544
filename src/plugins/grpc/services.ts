import type { ServerHttp2Stream } from 'node:http2'
import type { StubReply } from '../../engine/plugin.ts'
import type { FileProblem } from '../../model/errors.ts'
import type { MockRequest } from '../../model/request.ts'
import { FixedResponse, type MockResponse } from '../../model/response.ts'
import type { FoundFile } from '../../store/folder/walk.ts'
import { type Answer, answerCall } from './calls/answer.ts'
import { type Method, methodsOf } from './calls/method.ts'
import { type Outcome, outcomeOf, statusOfError } from './calls/outcome.ts'
import { requestMaker } from './calls/requests.ts'
import { REFLECTION_PATHS } from './reflection/protocol.ts'
import { Reflection } from './reflection/reflection.ts'
import { link, type Schema } from './schema/link.ts'
import { readSchemaFiles } from './schema/read-files.ts'
import type { Findings } from './schema/schema-file.ts'
import type { GrpcSettings } from './settings.ts'
import type { CallStatus } from './status.ts'
import { Call } from './wire/call.ts'

type Serve = (request: MockRequest) => Promise<StubReply>

/** Reads and links a folder's files. Throws `BadFilesError`. */
export function loadServices(
  files: FoundFile[],
  settings: GrpcSettings,
): { services: Services; warnings: FileProblem[] } {
  const findings: Findings = { errors: [], warnings: [] }
  const schema = link(
    files.flatMap((file) => readSchemaFiles(file, findings)),
    findings,
  )
  return { services: new Services(schema, settings), warnings: findings.warnings }
}

/** The services of one reading of the folder. A call keeps those that it began with. */
export class Services {
  readonly #methods: Map<string, Method>
  /** The engine freezes a response that never varies, so it is encoded only once for each method. */
  readonly #fixedOutcomes = new WeakMap<MockResponse, Map<Method, Outcome>>()
  #reflection: Reflection | undefined

  constructor(
    private readonly schema: Schema,
    private readonly settings: GrpcSettings,
  ) {
    this.#methods = methodsOf(schema.registry, settings.maxMessageBytes)
  }

  /** The path may start with more, such as a namespace's prefix. */
  methodAt(path: string): Method | undefined {
    return this.#methods.get(path) ?? this.#methods.get(`/${path.split('/').slice(-2).join('/')}`)
  }

  /** Answers a call, unless it is to no known method. */
  take(stream: ServerHttp2Stream, head: MockRequest, serve: Serve): boolean {
    const isReflection = REFLECTION_PATHS.some((path) => head.path.endsWith(path))
    const method = isReflection ? undefined : this.methodAt(head.path)
    if (!method && !isReflection) return false
    const call = new Call(stream, head, this.settings.maxMessageBytes)
    const ending = method ? this.#stub(call, method, requestMaker(stream, head), serve) : this.#reflect(call)
    ending.then(
      (status) => call.finish(status),
      (error: unknown) => call.finish(statusOfError(error)),
    )
    return true
  }

  #stub(call: Call, method: Method, requestFor: (json: string) => MockRequest, serve: Serve): Promise<CallStatus> {
    const ask = async (message: Buffer): Promise<Answer> => {
      const reply = await serve(requestFor(method.input.toJson(message)))
      const outcome = this.#fixedOutcomes.get(reply.response)?.get(method) ?? (await this.#convert(reply, method))
      return { reply, outcome }
    }
    return answerCall({ call, method, requestTimeout: this.settings.requestTimeout, ask })
  }

  async #convert(reply: StubReply, method: Method): Promise<Outcome> {
    const { response } = reply
    const outcome = await outcomeOf(reply, method)
    if (response instanceof FixedResponse) {
      this.#fixedOutcomes.set(response, (this.#fixedOutcomes.get(response) ?? new Map()).set(method, outcome))
    }
    return outcome
  }

  #reflect(call: Call): Promise<CallStatus> {
    this.#reflection ??= new Reflection(this.schema)
    return this.#reflection.answer(call)
  }
}
