// Runs dist/slsmt.cjs with the V8 code cache that the build made, which saves compiling it.
import { createRequire } from "node:module";

const bundleUrl = new URL("../dist/slsmt.cjs", import.meta.url);
const require = createRequire(bundleUrl);

// An `import` of a built-in module would evaluate all its lazy exports.
const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");

export const cacheUrl = new URL("slsmt.cache", bundleUrl);

/** V8 ignores a cache that another version of it made. */
export function loadBundle() {
  if (!existsSync(bundleUrl)) {
    console.error("slsmt: the build is missing; run `npm ci` in the project's folder");
    process.exit(2);
  }

  const cachedData = existsSync(cacheUrl) ? readFileSync(cacheUrl) : undefined;
  const script = new Script(readFileSync(bundleUrl, "latin1"), {
    filename: "slsmt.cjs",
    cachedData,
  });
  const module = { exports: {} };

  script.runInThisContext()(module, require, bundleUrl.href);
  return { exports: module.exports, script };
}
