// A thread that counts SIGINTs in shared memory, where a busy main thread can see them. Only the main
// thread can have a signal handler, but any thread can run a script that SIGINT breaks off.
const { runInNewContext } = require("node:vm");
const { parentPort, workerData } = require("node:worker_threads");

const { count, endsOnRepeat } = workerData;

/** A shorter gap is one key press, which a wrapper such as npx has passed on as well. */
const REPEAT_MILLISECONDS = { least: 100, most: 1000 };

function runUntilSigint(work) {
  try {
    return runInNewContext("work()", { work }, { breakOnSigint: true });
  } catch (error) {
    if (error.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
    return false;
  }
}

/** Returns when the user insists. */
function countSigints() {
  const neverSet = new Int32Array(new SharedArrayBuffer(4));

  for (let previous = -Infinity; ; previous = performance.now()) {
    runUntilSigint(() => Atomics.wait(neverSet, 0, 0));

    const gap = performance.now() - previous;
    if (endsOnRepeat && gap > REPEAT_MILLISECONDS.least && gap < REPEAT_MILLISECONDS.most) {
      return true;
    }
    Atomics.add(count, 0, 1);
    parentPort.postMessage("SIGINT");
  }
}

// The outer script takes a signal that comes between two inner ones, which would end the process.
while (!runUntilSigint(countSigints));
process.kill(process.pid, "SIGINT");
