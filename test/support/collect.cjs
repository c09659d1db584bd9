/**
 * Collects garbage and lets finalizers run until `done()`, for ten seconds at most. One collection is not enough:
 * a compilation in progress on another thread holds on to what it has seen.
 */
exports.collectUntil = async (done) => {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20))
  for (const end = Date.now() + 10_000; Date.now() < end; ) {
    await pause()
    gc()
    await pause()
    if (done()) return
  }
}
