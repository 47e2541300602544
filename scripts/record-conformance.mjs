// Asks the real WireMock again for the expected answers of the conformance cases. Arguments go to the runner:
//   npm run conformance:record -- --only '^json/'
import { spawnSync } from 'node:child_process'

const server = 'java -jar node_modules/wiremock/build/wiremock-standalone-3.13.2.jar'
const args = ['test/conformance/run.mjs', '--record', '--server', server, ...process.argv.slice(2)]
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1
