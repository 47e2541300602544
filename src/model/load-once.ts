/** Loads on the first call and gives every call that result. `import()` takes its time even for a module that it has. */
export function loadOnce<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined
  return () => {
    loading ??= load()
    return loading
  }
}
