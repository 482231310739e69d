// Packs the build as a StarExec archive, with the Node that runs this script. See docs/installing.md.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { inspectProgram } from "./programs.js";
import { writeSnapshot } from "./snapshot.js";

const OPTIONS = Object.fromEntries(
  ["output", "z3", "z3-licence", "node-licence"].map((name) => [name, { type: "string" }]),
);

/** Of the `z3-solver` package, the embedded backend loads only the Emscripten module. */
const SOLVER_FILES = [
  "package.json",
  "LICENSE",
  "bin",
  "dist/solver",
  "dist/embedded-z3.js",
  "dist/THIRD-PARTY-NOTICES.txt",
  ...["package.json", "LICENSE.txt", "build/z3-built.js", "build/z3-built.wasm"].map((name) => {
    return `node_modules/z3-solver/${name}`;
  }),
];

/** StarExec refuses an upload whose description has one of these. */
const REFUSED_CHARACTER = /[<>"'%;)(&+-]/g;

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

function choosePrograms(options) {
  if (!process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler")) {
    throw new Error("the archive needs Node 20.15 or later, for --disable-wasm-trap-handler");
  }

  const node = inspectProgram("node", process.execPath, options["node-licence"]);
  const z3 = options.z3 ?? z3OnPath();
  return z3 === "none" ? [node] : [node, inspectProgram("z3", z3, options["z3-licence"])];
}

function z3OnPath() {
  return spawnSync("sh", ["-c", "command -v z3"], { encoding: "utf8" }).stdout.trim() || "none";
}

function describe(programs) {
  const lines = programs.map(({ name, version, needs }) => {
    return `Includes ${name} ${version}, which needs ${needs.join(" and ") || "no library"}.`;
  });
  const backend =
    programs.length > 1 ? "Where that z3 cannot run, the backend is" : "The backend is";

  const text = [
    `slsmt ${manifest.version}. ${manifest.description}. For Linux on ${process.arch}.`,
    ...lines,
    `${backend} z3 as WebAssembly.\n`,
  ].join("\n");
  return text.replace(REFUSED_CHARACTER, (character) => (character === "+" ? "p" : " "));
}

function assemble(folder, programs) {
  const copy = (from, to) => cpSync(from, join(folder, to), { recursive: true, dereference: true });

  for (const file of SOLVER_FILES) copy(file, `slsmt/${file}`);
  for (const { name, file, licence } of programs) {
    copy(file, `bin/${name}`);
    copy(licence, `licences/${name}.txt`);
  }
  copy("scripts/sl-comp/starexec_run_default", "bin/starexec_run_default");
  writeFileSync(join(folder, "starexec_description.txt"), describe(programs));

  writeSnapshot(folder);
}

const folder = mkdtempSync(join(tmpdir(), "slsmt-"));
try {
  const { values: options } = parseArgs({ options: OPTIONS });
  const output = resolve(options.output ?? `slsmt-${manifest.version}-starexec.tgz`);
  const programs = choosePrograms(options);

  assemble(folder, programs);

  const contents = ["bin", "licences", "slsmt", "starexec_description.txt"];
  const owner = ["--owner=0", "--group=0", "--numeric-owner", "--mode=go=rX"];
  execFileSync("tar", ["-czf", output, ...owner, "-C", folder, ...contents]);
  console.log(`${describe(programs)}Wrote ${output}`);
} catch (error) {
  console.error(`package:sl-comp: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
