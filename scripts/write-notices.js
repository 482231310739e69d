// The bundle holds copies of other packages, whose licences must travel with it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PREFACE =
  "The files under solver/ contain code from these packages. That of antlr4ng is modified.";

/** `inputs` is from esbuild's metafile. */
export function writeNotices({ inputs }, path) {
  const folders = Object.keys(inputs).flatMap((file) => {
    return /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [];
  });
  const notices = [...new Set(folders)].sort().map(noticeOf);
  writeFileSync(path, `${[PREFACE, ...notices].join(`\n\n${"-".repeat(80)}\n`)}\n`);
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (file === undefined) throw new Error(`${name} is bundled, but has no licence file`);

  return `${name} ${version} (${license})\n\n${readFileSync(join(folder, file), "utf8").trim()}`;
}
