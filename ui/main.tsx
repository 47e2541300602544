import { render } from 'preact'
import './base.css'
import './parts/parts.css'
import { App } from './shell/app.tsx'

render(<App />, document.body)
