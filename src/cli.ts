#!/usr/bin/env node
import { main } from './cli/main.ts'

// Whoever started us may stop reading our output, and the server should go on.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})

process.exitCode = await main(process.argv.slice(2))
// An extension may have left a timer or a socket open. Waiting for the streams first keeps piped output whole.
process.stdout.write('', () => process.stderr.write('', () => process.exit()))
