// wrk does not speak HTTP/2. This client is as lean as Node's allows, and checks every reply.
import { connect } from 'node:http2'

export const PROTO = `syntax = "proto3";
package bench;
service Greeter { rpc Greet (Text) returns (Text); }
message Text { string text = 1; }`

const frame = (text) => Buffer.from([0, 0, 0, 0, text.length + 2, 0x0a, text.length, ...Buffer.from(text)])
const [REQUEST, REPLY] = [frame('Ada'), frame('hello')]
const HEADERS = {
  ':method': 'POST',
  ':path': '/bench.Greeter/Greet',
  'content-type': 'application/grpc',
  te: 'trailers',
}

/** Unary calls a second, with 32 at a time on one connection. */
export async function grpcRate({ port }, seconds) {
  const session = connect(`http://127.0.0.1:${port}`)
  const end = performance.now() + seconds * 1000
  let calls = 0
  const caller = async () => {
    for (; performance.now() < end; calls++) await greet(session)
  }
  await Promise.all(Array.from({ length: 32 }, caller))
  session.close()
  return calls / seconds
}

function greet(session) {
  return new Promise((resolve, reject) => {
    const chunks = []
    let status
    session
      .request(HEADERS)
      .on('data', (chunk) => chunks.push(chunk))
      .on('trailers', (trailers) => {
        status = trailers['grpc-status']
      })
      .on('error', reject)
      .on('end', () =>
        status === '0' && Buffer.concat(chunks).equals(REPLY)
          ? resolve()
          : reject(new Error(`A call got status ${status}`)),
      )
      .end(REQUEST)
  })
}
