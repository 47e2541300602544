const DRAWING = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="8" fill="#0d7f72"/>
<path d="M20 9h-7a3.5 3.5 0 0 0 0 7h6a3.5 3.5 0 0 1 0 7h-7" fill="none" stroke="#fff" stroke-width="2.5"/>
<circle cx="22" cy="9" r="3" fill="#fff"/><circle cx="10" cy="23" r="3" fill="#fff"/>
</svg>`

/** As the URL of an image. */
export const LOGO = `data:image/svg+xml,${encodeURIComponent(DRAWING)}`
