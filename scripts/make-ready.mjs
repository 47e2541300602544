// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function newestUnder(path) {
  const inside = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(path, { recursive: true }) : []
  return Math.max(modified(path), ...inside.map((name) => modified(join(path, name))))
}

/** Prints one line, and the command's own output only if it fails. */
function step(title, command, variables = {}) {
  console.log(`${title}…`)
  const env = { ...process.env, ...variables }
  const { status, stdout, stderr, error } = spawnSync(command, { shell: true, encoding: 'utf8', env })
  if (status === 0) return
  console.error(`\`${command}\` failed:\n${error?.message ?? stdout + stderr}`)
  process.exit(status ?? 1)
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json'))
  step('Installing', 'npm ci --ignore-scripts --include=dev --prefer-offline --no-audit --no-fund')

// Serving needs no type declarations, and they take most of a build's time.
const needsTypes = process.env.npm_lifecycle_event !== 'prestart'
const products = ['dist/cli.js', 'dist/dashboard.html', ...(needsTypes ? ['dist/index.d.ts'] : [])]
const sources = ['src', 'ui', 'scripts', 'tsdown.config.ts', 'package.json', 'package-lock.json']
if (Math.min(...products.map(modified)) < Math.max(...sources.map(newestUnder)))
  step('Building', 'npm run build', { NO_TYPES: needsTypes ? undefined : '1' })
