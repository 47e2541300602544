import type { VNode } from 'preact'
import { useLayoutEffect } from 'preact/hooks'
import { Icon } from '../parts/icon.tsx'
import { useStored } from '../parts/use-stored.ts'

const NEXT = { system: 'light', light: 'dark', dark: 'system' } as const
const ICONS = { system: 'screen', light: 'sun', dark: 'moon' } as const

export function ThemeButton(): VNode {
  const [theme = 'system', setTheme] = useStored<keyof typeof NEXT>('localStorage', 'theme')
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme
  }, [theme])
  const label = `Theme: ${theme}`
  return (
    <button type="button" class="quiet square" aria-label={label} title={label} onClick={() => setTheme(NEXT[theme])}>
      <Icon name={ICONS[theme]} />
    </button>
  )
}
