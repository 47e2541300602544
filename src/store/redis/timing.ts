// All in milliseconds.

/** How often a node renews its lease, and looks for anything whose announcement it has missed. */
export const HEARTBEAT = 500

/** How long a node may serve from its copy without hearing from Redis, and so how long writers wait for a silent node. */
export const LEASE = 3000

/** How long a node keeps a write lock after its lease has run out: loading a large folder keeps it from renewing. */
export const LOCK_GRACE = 3000

/** How long changes are kept for a node whose lease has run out. After that it has to read the whole state again. */
export const MEMORY = 60_000

/** How long Redis may leave all commands unanswered before it counts as away. */
export const PATIENCE = 2000

/** The pause between attempts to reach it again. */
export const RETRY_PAUSE = 250

/** How long a node keeps its copy of a journal, which takes memory and gathers the parts of entries that have gone. */
export const COPY_LIFE = 60_000
