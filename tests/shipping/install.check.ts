// Installs the package outside the checkout, in each way that docs/installing.md gives.
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderOf } from "../support/program.js";
import { BACKEND_PROBLEMS } from "./problems.js";

const CONSUMER = `
import { Solver, SolverError } from "slsmt";

const solver = new Solver({ timeout: 60_000 });
const { answer } = await solver.check(${JSON.stringify(BACKEND_PROBLEMS["unsat.smt2"])});
console.log(answer, SolverError.name);
await solver.close();

// @ts-expect-error This passes only if the types are more than \`any\`.
export const misuse = () => new Solver({ backend: "yices" });
`;

const root = mkdtempSync(join(tmpdir(), "slsmt-"));
const repository = join(root, "repository");
const sources = { git: `git+${pathToFileURL(repository)}`, tarball: "" };
let packed: string[];

/** `npm run` describes this checkout in variables that another npm would obey. */
function npm(cwd: string, ...commandLine: string[]) {
  const isOfRun = /^npm_(package|lifecycle|config_(local_|global_)?prefix)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !isOfRun.test(key)));
  const quick = ["--prefer-offline", "--no-audit", "--no-fund"];
  return execa("npm", [...commandLine, ...quick], { cwd, env, extendEnv: false });
}

// A repository of the working tree's files is the same whatever the state of our own HEAD.
beforeAll(async () => {
  const listing = await execa`git ls-files -z --cached --others --exclude-standard`;
  for (const file of listing.stdout.split("\0").filter(existsSync)) {
    cpSync(file, join(repository, file));
  }

  const git = execa({ cwd: repository });
  await git`git init`;
  await git`git add --all`;
  await git`git -c user.name=test -c user.email=test@example.invalid commit --no-gpg-sign -m test`;

  await npm(repository, "ci", "--ignore-scripts");
  const { stdout } = await npm(repository, "pack", "--pack-destination", root);
  sources.tarball = join(root, stdout.split("\n").at(-1));
  packed = (await execa({ lines: true })`tar -tzf ${sources.tarball}`).stdout;
});

afterAll(() => rmSync(root, { recursive: true }));

test("the package holds the build, its dependencies and licences, and nothing else", () => {
  const wanted = [
    /^(LICENSE|README\.md|package\.json|dist\/THIRD-PARTY-NOTICES\.txt)$/,
    /^(examples\/.*\.smt2|scripts\/write-code-cache\.js)$/,
    /^node_modules\/(@viz-js\/viz|z3-solver|async-mutex|tslib)\//,
    /^(bin|examples\/why3)\/[\w.-]+$/,
    /^dist\/([\w-]+\.js|solver\/[\w.-]+\.(js|cache)|types\/.*\.d\.ts)$/,
  ];
  const files = packed.map((path) => path.replace("package/", ""));

  expect(files.filter((file) => !wanted.some((pattern) => pattern.test(file)))).toEqual([]);
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "dist/THIRD-PARTY-NOTICES.txt"]));

  const notices = readFileSync(join(repository, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  expect(notices).toMatch(/^antlr4ng .*\n\n[^]*?Redistributions in binary form/m);
  expect(notices).toMatch(/^execa /m);
});

/** With Node alone on PATH, the backend can only be the embedded one. */
function onlyNode(cwd: string) {
  const path = folderOf({});
  symlinkSync(process.execPath, join(path, "node"));
  return execa({ cwd, env: { PATH: path }, extendEnv: false });
}

async function expectProgramWorks(slsmt: string) {
  const folder = folderOf(BACKEND_PROBLEMS);
  const run = onlyNode(folder);

  const solved = await run`${slsmt} --sl-comp --dump-backend sent sat.smt2 unsat.smt2`;
  expect(solved.stdout).toBe("sat\nunsat");
  expect(readFileSync(join(folder, "sent"), "utf8")).toContain("(check-sat");

  await run`${slsmt} --draw heap.svg ${resolve("examples/list-counter-model.smt2")}`;
  expect(readFileSync(join(folder, "heap.svg"), "utf8")).toContain("<svg");

  const benched = await run`${slsmt} bench . --json --launcher /usr/bin/env`;
  expect(JSON.parse(benched.stdout).all.solved).toBe(2);
}

test.each(["tarball", "git"])("from a %s source, into a project", async (source) => {
  const project = folderOf({ "package.json": '{ "type": "module" }', "consumer.ts": CONSUMER });
  await npm(project, "install", sources[source]);
  await expectProgramWorks(join(project, "node_modules/.bin/slsmt"));

  const run = onlyNode(project);
  await run`${resolve("node_modules/.bin/tsc")} --strict --module nodenext consumer.ts`;
  expect((await run`node consumer.js`).stdout).toBe("unsat SolverError");
});

test("the installed package can make its code caches again", async () => {
  const project = folderOf({ "package.json": "{}" });
  await npm(project, "install", sources.tarball);

  const chunks = join(project, "node_modules/slsmt/dist/solver");
  const caches = () => readdirSync(chunks).filter((name) => name.endsWith(".cache"));
  for (const name of caches()) rmSync(join(chunks, name));

  await execa({ cwd: join(chunks, "../..") })`npm run build:caches`;
  expect(caches()).toContainEqual(expect.stringMatching(/^bundle\./));
});

test.each(["tarball", "git"])("from a %s source, globally", async (source) => {
  const prefix = join(folderOf({}), "a prefix");
  await npm(root, "install", "--global", "--prefix", prefix, sources[source]);
  await expectProgramWorks(join(prefix, "bin/slsmt"));
});
