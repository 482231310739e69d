// Runs the chunks under dist/solver/, each with the V8 code cache that the build made for it. A run
// pays for the size of what it loads, so a plugin's chunk is read only when it is needed.
const { existsSync, readFileSync, statSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

/** Where the chunks are. A start-up snapshot sets the folder anew, since it is made elsewhere. */
const place = {
  folder: join(__dirname, "..", "dist", "solver"),
  get url() {
    return require("node:url").pathToFileURL(this.folder).href;
  },
};

/** Stands in for the global `performance`, whose first use loads a dozen modules. */
const CLOCK = { now: () => process.uptime() * 1000 };

/** By the name under which chunks require one another. */
const chunks = new Map();

/** V8 accepts the cache of another release of Node 20, and crashes. So each build has its own. */
const NODE_BUILD = `${process.version}-${process.arch}-${statSync(process.execPath).size}`;

function loadChunk(name) {
  const filename = place.folder + name.slice(1);
  const cachePath = `${filename}.${NODE_BUILD}.cache`;
  const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });

  const exports = script.runInThisContext()(requireFromChunk, place, CLOCK);
  return { exports, script, cachePath };
}

function requireFromChunk(name) {
  if (!name.startsWith("./")) return require(name);

  if (!chunks.has(name)) chunks.set(name, loadChunk(name));
  return chunks.get(name).exports;
}

function loadEntry(name) {
  if (!existsSync(place.folder)) {
    console.error("slsmt: the build is missing; run `npm ci` in the project's folder");
    process.exit(2);
  }
  return requireFromChunk(name);
}

/** The exports of src/bundle.ts. */
function loadBundle() {
  return loadEntry("./bundle.js");
}

/** The exports of src/cli/stand-in/main.ts. */
function loadStandIn() {
  return loadEntry("./stand-in.js");
}

module.exports = { chunks, loadBundle, loadStandIn, place, requireFromChunk };
