// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const run = (command) => execSync(command, { stdio: 'inherit' })

function newestUnder(path) {
  const inside = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(path, { recursive: true }) : []
  return Math.max(modified(path), ...inside.map((name) => modified(join(path, name))))
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json'))
  run('npm ci --ignore-scripts --include=dev')

const sources = ['src', 'ui', 'scripts', 'tsdown.config.ts', 'package.json', 'package-lock.json']
if (modified('dist/index.d.ts') < Math.max(...sources.map(newestUnder))) run('npm run build')
