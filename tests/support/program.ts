// Runs the built program, as a user does.
import { mkdtempSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";

/** A flag to Node voids the code caches, so the cap is the program's own unless one is asked for. */
export function slsmt(commandLine: string[], { heapMegabytes = 0, ...options } = {}) {
  const limits = { timeout: 100_000, killSignal: "SIGKILL", reject: false };
  const node = heapMegabytes > 0 ? [`--max-old-space-size=${heapMegabytes}`] : [];
  return execa(process.execPath, [...node, "bin/slsmt.js", ...commandLine], {
    ...limits,
    ...options,
  });
}

/** A folder with these files, which lasts as long as the test. */
export function folderOf(files: Record<string, string | Buffer>) {
  const folder = mkdtempSync(join(tmpdir(), "slsmt-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));

  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A PATH on which the program has this name, for as long as the test lasts. */
export function pathWithSlsmtAs(name: string) {
  const folder = folderOf({});
  symlinkSync(resolve("bin/slsmt.js"), join(folder, name));
  return `${folder}${delimiter}${process.env.PATH}`;
}
