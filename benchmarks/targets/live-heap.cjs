// Preloaded under --expose-gc, this prints the megabytes that survive a collection, ten times a second.
setInterval(() => {
  globalThis.gc();
  console.error(process.memoryUsage().heapUsed / 2 ** 20);
}, 100).unref();
