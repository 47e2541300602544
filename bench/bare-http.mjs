// The least that Node can do: one fixed reply to every request, at once or after a delay.
import { createServer } from 'node:http'

const [port, body, delay] = process.argv.slice(2)

function reply(_request, response) {
  response.setHeader('Content-Type', 'application/json')
  response.end(body)
}

const replyLater = (request, response) => setTimeout(reply, Number(delay), request, response)

createServer(delay ? replyLater : reply).listen({ port: Number(port), host: '127.0.0.1', backlog: 65_535 })
