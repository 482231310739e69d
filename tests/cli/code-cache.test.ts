import { execa } from "execa";
import { expect, test } from "vitest";

/** V8's verdict on the cache of the first chunk, which is `undefined` if it was offered none. */
async function refusal(disguise = "") {
  const probe = `${disguise}
    const { chunks, loadBundle } = require("./bin/load-bundle.js");
    loadBundle();
    console.log(chunks.get("./bundle.js").script.cachedDataRejected);`;
  return (await execa(process.execPath, ["-e", probe])).stdout;
}

test("the Node that made the caches uses them", async () => {
  expect(await refusal()).toBe("false");
});

// V8 would accept one from another release with the same engine, and crash.
test.each([
  ["version", "v20.0.0"],
  ["arch", "other"],
  ["execPath", "package.json"],
])("a Node with another %s is offered no cache", async (property, value) => {
  const disguise = `Object.defineProperty(process, "${property}", { value: "${value}" });`;
  expect(await refusal(disguise)).toBe("undefined");
});
