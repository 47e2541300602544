// The least that @grpc/grpc-js can do: one fixed reply to every call.
import { Server, ServerCredentials } from '@grpc/grpc-js'
import { loadSync } from '@grpc/proto-loader'

const [port, protoFile] = process.argv.slice(2)

const server = new Server()
server.addService(loadSync(protoFile)['bench.Greeter'], { Greet: (_call, reply) => reply(null, { text: 'hello' }) })
server.bindAsync(`127.0.0.1:${port}`, ServerCredentials.createInsecure(), () => {})
