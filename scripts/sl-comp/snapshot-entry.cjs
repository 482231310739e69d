// Node runs this once, to make the start-up snapshot. Its operands are the folder of the chunks, and
// the chunks to load ahead. Nothing is solved here, so each run starts from the same state as any other.
// A module must therefore not look at the process or the machine while it loads.
const { dirname, join } = require("node:path");
const { startupSnapshot } = require("node:v8");
const { chunks, loadBundle, place, requireFromChunk } = require("../../bin/load-bundle.js");

const [folder, ...names] = process.argv.slice(2);
place.folder = folder;
names.forEach(requireFromChunk);

// A snapshot cannot hold a `vm.Script`.
for (const [name, { exports, script }] of chunks) {
  if (script.cachedDataRejected !== false) throw new Error(`V8 refuses the cache of ${name}`);
  chunks.set(name, { exports });
}

startupSnapshot.setDeserializeMainFunction(() => {
  place.folder = join(dirname(process.execPath), "..", "slsmt", "dist", "solver");
  loadBundle().main("", process.argv.slice(1)).then(process.exit);
});
