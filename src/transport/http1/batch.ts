/** A reply that has been worked out, or will be, and has not been sent. */
interface Unsent {
  answer(): void
}

/** Works out the reply to a request. It gives nothing if more of the request has yet to arrive. */
type Task = () => Unsent | undefined

/** Keeps a client that pipelines from queueing more than this before Node can make it wait. */
const MAX_TASKS = 64
/** A reply waits for the rest of its batch no longer than this and one more task. */
const MAX_WAIT_MILLIS = 2

/**
 * Answers together the requests that were read in one turn of the event loop: first it works out all the replies, and
 * then it sends them. A system call leaves the processor's caches cold, so this is much quicker than going back and
 * forth for each request. A request that comes alone is still answered in the turn in which it was read.
 */
export class Batch {
  #tasks: Task[] = []

  add(task: Task): void {
    if (this.#tasks.length >= MAX_TASKS) this.flush()
    if (this.#tasks.push(task) === 1) setImmediate(this.flush)
  }

  /** Runs now what is waiting. */
  readonly flush = (): void => {
    const tasks = this.#tasks
    this.#tasks = []
    for (let at = 0; at < tasks.length; ) {
      const replies: (Unsent | undefined)[] = []
      const deadline = performance.now() + MAX_WAIT_MILLIS
      do {
        try {
          replies.push((tasks[at++] as Task)())
        } catch (error) {
          throwLater(error)
        }
      } while (at < tasks.length && performance.now() < deadline)
      for (const reply of replies) {
        try {
          reply?.answer()
        } catch (error) {
          throwLater(error)
        }
      }
    }
  }
}

/** A test runner outlives an uncaught error, and the other requests of the batch must not be left waiting. */
function throwLater(error: unknown): void {
  process.nextTick(() => {
    throw error
  })
}
