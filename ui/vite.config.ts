import { defineConfig, type Plugin } from 'vite'
import { LOGO } from './logo.ts'

/** Makes one page of the script and the style, so that its security policy can name both by their hashes. */
const onePage: Plugin = {
  name: 'one-page',
  enforce: 'post',
  generateBundle(_, bundle): void {
    const files = Object.values(bundle)
    const script = files.map((file) => (file.type === 'chunk' ? file.code : '')).join('')
    const style = files.map((file) => (file.type === 'asset' ? file.source : '')).join('')
    if (/<\/?(?:script|style)|<!--/i.test(script + style)) this.error('The bundle holds markup, and cannot be inlined')
    for (const name of Object.keys(bundle)) delete bundle[name]
    this.emitFile({ type: 'asset', fileName: 'dashboard.html', source: page(script, style) })
  },
}

function page(script: string, style: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Stubwire</title>
<link rel="icon" href="${LOGO}">
<style>${style}</style>
<script type="module">${script}</script>
</head>
<body><noscript>The dashboard needs JavaScript.</noscript></body>
</html>
`
}

export default defineConfig({
  logLevel: 'warn',
  plugins: [onePage],
  build: {
    outDir: '../dist',
    emptyOutDir: false,
    cssCodeSplit: false,
    // Newer than Vite's default, which would rewrite `light-dark()` and nested rules.
    cssTarget: ['chrome123', 'firefox120', 'safari17.5'],
    rolldownOptions: { input: 'main.tsx' },
  },
})
