import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { printSExpression, readSExpressions } from "../../src/logic/s-expression.js";
import { folderOf } from "../support/program.js";

const pathOf = (name) => `examples/verifier/programs/${name}.heap`;
const reportsIn = (stdout) => stdout.split(/\n(?! )/);
const integerOf = (text) => Number(text.replace(/[() ]/g, ""));

function verify(...paths) {
  const limits = { timeout: 100_000, killSignal: "SIGKILL", reject: false };
  return execa(process.execPath, ["examples/verifier/verify.js", ...paths], limits);
}

function changed(name, before, after) {
  const program = readFileSync(pathOf(name), "utf8");
  expect(program).toContain(before);
  return join(folderOf({ "p.heap": program.replace(before, after) }), "p.heap");
}

async function counterModelOf(name, complaint) {
  const { stdout, exitCode } = await verify(pathOf(`${name}-buggy`));
  expect(exitCode).toBe(1);
  return readFailure(stdout, `${name}: ${complaint}`);
}

function readFailure(stdout, verdict) {
  const reports = reportsIn(stdout);
  expect(reports.map((one) => one.split("\n")[0])).toContain(verdict);

  const report = reports.find((one) => one.startsWith(verdict));
  const pairs = [...report.matchAll(/^ +(\w+) = (.*)$/gm)].map(([, key, value]) => [key, value]);
  const fieldOf = (location, field) => {
    const literal = location.replace(/[()]/g, "\\$&");
    return new RegExp(`${literal} -> .*\\b${field}: (.*?)(,| })`).exec(report)?.[1];
  };
  return { values: Object.fromEntries(pairs), fieldOf };
}

test("the programs are verified", async () => {
  const procedures = {
    reverse: ["reverse"],
    insert: ["insert"],
    remove: ["remove"],
    unlink: ["unlink"],
    sort: ["cut", "merge", "sort"],
    cache: ["lookup", "evict"],
    memcpy: ["memcpy"],
    hash: ["put"],
    cases: ["pop", "shorten"],
    borrow: ["length", "append", "sum", "ring"],
    readers: ["count", "reader", "twice"],
    indexed: ["attach", "insert"],
    scheduler: ["run", "sleep", "insert"],
  };
  const { stdout, exitCode } = await verify(...Object.keys(procedures).map(pathOf));

  const names = Object.values(procedures).flat();
  expect(stdout.split("\n")).toEqual(names.map((name) => `${name}: verified`));
  expect(exitCode).toBe(0);
});

test("the buggy reversal goes on with what it has reversed already", async () => {
  const { values, fieldOf } = await counterModelOf("reverse", "the loop may break its invariant");
  expect(fieldOf(values.done, "next")).toBe(values.todo);
});

test("the buggy insertion puts the root's key to its left", async () => {
  const { values, fieldOf } = await counterModelOf("insert", "the postcondition may fail");

  expect(fieldOf(values.root, "key")).toBe(values.value);
  expect(fieldOf(values.root, "left")).toBe(values.child);
});

test("the buggy removal frees the victim, and links by age to its successor by key", async () => {
  const { values, fieldOf } = await counterModelOf("remove", "the postcondition may fail");

  expect(fieldOf(values.victim, "next")).toBeUndefined();
  expect(fieldOf(values.before, "older")).toBe(values.after);
});

test("the buggy unlinking leaves a link back to the victim", async () => {
  const { values, fieldOf } = await counterModelOf("unlink", "the postcondition may fail");
  expect(fieldOf(values.right, "prev")).toBe(values.victim);
});

test("the buggy sort miscounts the second half of an odd list", async () => {
  const { values } = await counterModelOf("sort", "the precondition of sort may fail");
  expect(values.size % 2).toBe(1);
});

test("the buggy cache links its front to itself, and evicts the key of another entry", async () => {
  const { stdout } = await verify(pathOf("cache-buggy"));

  const lookup = readFailure(stdout, "lookup: the postcondition may fail");
  expect(lookup.fieldOf(lookup.values.found, "next")).toBe(lookup.values.found);

  const { values, fieldOf } = readFailure(stdout, "evict: the postcondition may fail");
  expect(fieldOf(values.front, "key")).toBe(values.oldest);
  expect(values.front).not.toBe(values.victim);
});

test("the buggy copy and the buggy hash table read just past the end", async () => {
  const { stdout } = await verify(pathOf("memcpy-buggy"), pathOf("hash-buggy"));

  const copy = readFailure(stdout, "memcpy: (load copy (+ source done) value) may fault");
  expect(copy.values.done).toBe(copy.values.size);

  const { values } = readFailure(stdout, "put: (load first bucket next) may fault");
  const [bucket, base, size] = [values.bucket, values.base, values.size].map(integerOf);
  expect(bucket).toBe(base + size);
});

test("the buggy insertion into two views links the new node to the root", async () => {
  const { stdout } = await verify(pathOf("indexed-buggy"));
  const { values, fieldOf } = readFailure(stdout, "insert: the postcondition may fail");

  expect(fieldOf(values.newest, "next")).toBe(values.root);
  expect(values.root).not.toBe(values.first);
});

const CELL = "(pto x (cell v))";
const RACES = `(layer cell (value Int))
  (procedure put ((x Loc)) (ghosts (v Int)) (requires ${CELL}) (ensures (pto x (cell 0)))
    (body (store x value 0)))
  (procedure get ((x Loc)) (ghosts (v Int)) (borrows ${CELL}))
  (procedure race ((x Loc)) (ghosts (v Int)) (requires ${CELL}) (ensures (pto x (cell 0)))
    (body (parallel (call () put x) (call () get x))))
  (procedure steal ((x Loc)) (ghosts (v Int)) (borrows ${CELL}) (body (free x)))
  (procedure pass ((x Loc)) (ghosts (v Int)) (borrows ${CELL}) (body (call () put x)))`;

test("what is shared or borrowed cannot be written, freed or raced for", async () => {
  const races = join(folderOf({ "p.heap": RACES }), "p.heap");
  const { stdout } = await verify(pathOf("readers-buggy"), races);
  const reports = reportsIn(stdout);

  expect(reports.map((one) => one.split("\n")[0])).toEqual([
    "reader: (store root mark (+ visits 1)) may write through a share, which is read-only",
    "put: verified",
    "get: verified",
    "race: the precondition of put and get may fail",
    "steal: (free x) may write through a share, which is read-only",
    "pass: the precondition of put may fail",
  ]);
  expect(reports[0]).toContain("at the share");
});

test("the buggy scheduler links the list of all processes to the running ones", async () => {
  const { stdout } = await verify(pathOf("scheduler-buggy"));
  const { values, fieldOf } = readFailure(stdout, "insert: the postcondition may fail");

  expect(fieldOf(values.x1, "next")).toBe(values.y);
  expect(values.y).not.toBe(values.x);
});

/** The program with no invariant on its loops. */
function withoutInvariants(name) {
  const strip = (form) => {
    if (!Array.isArray(form)) return form;
    return form.filter((part) => !Array.isArray(part) || part[0] !== "invariant").map(strip);
  };
  const forms = readSExpressions(readFileSync(pathOf(name), "utf8")).map(strip);
  return join(folderOf({ "p.heap": forms.map(printSExpression).join("\n") }), "p.heap");
}

test("a loop's invariant is inferred with its lengths, and does not hide a mistake", async () => {
  const { stdout } = await verify(withoutInvariants("reverse"));
  expect(stdout).toMatch(/^\(invariant[^]*\(list done [^]*\nreverse: verified$/);

  const buggy = await verify(withoutInvariants("reverse-buggy"));
  expect([buggy.stdout.includes("verified"), buggy.exitCode]).toEqual([false, 1]);
});

test("the allocator is verified", async () => {
  const { stdout } = await verify(pathOf("allocator"));

  const names = ["init", "malloc", "free", "views"];
  expect(stdout.split("\n")).toEqual(names.map((name) => `${name}: verified`));
});

test("the buggy allocator lists a chunk that is not free", async () => {
  const { stdout } = await verify(pathOf("allocator-buggy"));

  const { values } = readFailure(stdout, "malloc: the postcondition may fail");
  expect(values.have).toBe(values.units);

  const free = readFailure(stdout, "free: the postcondition may fail");
  expect(free.fieldOf(free.values.chunk, "next")).toBe(free.values.above);
});

const MISTAKES = [
  ["reverse", "(distinct todo null)", "true", "(load later todo next) may fault"],
  ["reverse", "(set done null)", "", "the invariant may fail on entry"],
  ["reverse", "(set done todo)", "(free todo) (store todo next null)", "next null) may fault"],
  ["reverse", "(list done length)", "(list done (+ length 1))", "the postcondition may fail"],
  ["insert", "(store root right child)", "", "the postcondition may fail"],
  ["insert", "(store result key value)", "", "the postcondition may fail"],
  ["insert", "(load child root left)", "", "the precondition of insert may fail"],
  ["remove", "(free victim)", "", "the postcondition may fail"],
  ["remove", "(free victim)", "(free victim) (free victim)", "(free victim) may fault"],
  ["remove", "(store before next after)", "", "the invariant may fail on entry"],
  ["remove", "(distinct victim head)", "", "the invariant may fail on entry"],
];

test("each mistake has a counter-model", async () => {
  const paths = MISTAKES.map(([name, before, after]) => changed(name, before, after));
  const { stdout, exitCode } = await verify(...paths);

  const reports = reportsIn(stdout);
  expect(reports).toHaveLength(MISTAKES.length);
  for (const [position, [, before, , complaint]] of MISTAKES.entries()) {
    const [verdict, ...model] = reports[position].split("\n");
    expect(verdict, before).toContain(complaint);
    expect(model, before).not.toEqual([]);
  }
  expect(exitCode).toBe(1);
});

test.each([
  ["(set done null)", "(set first null)", "first is assigned"],
  ["(ensures", "(ensure", "is not a clause"],
  ["later todo next", "later todo nxt", "no layer has the field nxt"],
])("%s changed to %s is malformed", async (before, after, cause) => {
  const { stderr, exitCode } = await verify(changed("reverse", before, after));

  expect(stderr).toContain(cause);
  expect(exitCode).toBe(2);
});
