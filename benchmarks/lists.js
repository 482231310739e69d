// Times list entailments in a running session: the examples of examples/noll, and families of 200
// segments against the same of 20. A time is the median from the assertions to the answer.
// Usage: node benchmarks/lists.js [ROUNDS], after npm run build.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { median } from "./figures.js";
import { ROOT, SLSMT } from "./program.js";

const ROUNDS = Number(process.argv[2] ?? 9);
const [SMALL, LARGE] = [20, 200];
const NIL = "(as nil Loc)";

const segment = (name, step) => `
  (define-fun-rec ${name} ((x Loc) (y Loc)) Bool
    (ite (= x y) sep.emp (exists ((u Loc) (v Loc)) (sep ${step} (${name} u y)))))`;

const DEFINITIONS = `
  (declare-sort Loc 0)
  (declare-datatypes ((F 0) (G 0) (Two 0)) (((f (fn Loc))) ((g (gn Loc))) ((two (t1 Loc) (t2 Loc)))))
  (declare-heap (Loc F) (Loc G) (Loc Two))
  ${segment("lf", "(pto x (f u))")}
  ${segment("lg", "(pto x (g u))")}
  ${segment("nll", `(pto x (two u v)) (lf v ${NIL})`)}
  ${segment("skl1", `(pto x (two u ${NIL}))`)}
  ${segment("skl2", "(pto x (two v u)) (skl1 v u)")}
  (define-fun-rec dll ((x Loc) (y Loc) (p Loc) (l Loc)) Bool
    (or (and (= x y) (= p l) sep.emp)
        (exists ((u Loc)) (and (distinct x y) (distinct p l) (sep (pto x (two u p)) (dll u y x l))))))`;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(" ");
const link = (name, x, at) => `(${name} ${x}${at} ${x}${at + 1})`;
const chain = (name, x, size) => times(size, (at) => link(name, x, at));
const indexed = (name, x, set, size) =>
  times(size, (at) => `(index ${set}${at} ${link(name, x, at)})`);
const union = (set, size) => `(set.union ${times(size, (at) => set + at)})`;
const toNil = (name) => (n) => [
  `(and (= x${n} ${NIL}) (sep ${chain(name, "x", n)}))`,
  `(${name} x0 ${NIL})`,
  "unsat",
];
const dangling = (name) => (n) => [`(sep ${chain(name, "x", n)})`, `(${name} x0 x${n})`, "sat"];

/** From a number of segments to the two sides and the answer. */
const FAMILIES = {
  "plain, to nil": toNil("lf"),
  "plain, dangling": dangling("lf"),
  "nested, to nil": toNil("nll"),
  "nested, dangling": dangling("nll"),
  "nested, joined in pairs": (n) => [
    toNil("nll")(n)[0],
    `(sep ${times(n / 2, (at) => `(nll x${2 * at} x${2 * at + 2})`)})`,
    "unsat",
  ],
  "skip, to nil": toNil("skl2"),
  "doubly-linked, to nil": (n) => [
    `(and (= y0 x${n} ${NIL}) (sep ${times(n, (at) => `(dll x${at} x${at + 1} y${at} y${at + 1})`)}))`,
    `(dll x0 ${NIL} ${NIL} y${n})`,
    "unsat",
  ],
  "overlaid, with the same cells": (n) => [
    `(and (= x${n / 2} y${n / 2} ${NIL}) (= ${union("A", n / 2)} ${union("B", n / 2)})
          (wsep (sep ${indexed("lf", "x", "A", n / 2)}) (sep ${indexed("lg", "y", "B", n / 2)})))`,
    `(exists ((Z (Set Loc))) (wsep (index Z (lf x0 ${NIL})) (index Z (lg y0 ${NIL}))))`,
    "unsat",
  ],
};

const [node, program] = SLSMT;
const solver = spawn(node, [program, "--timeout", "20"]);
const lines = createInterface({ input: solver.stdout })[Symbol.asyncIterator]();

async function ask(commands, expected) {
  solver.stdin.write(`${commands}\n`);
  const { value } = await lines.next();
  if (value !== expected) throw new Error(`expected ${expected}, got ${value}`);
}

async function medianTime(declarations, check, expected) {
  await ask(`(reset) ${declarations} (echo "ready")`, '"ready"');
  const samples = [];

  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    await ask(`(push 1) ${check} (pop 1)`, expected);
    samples.push(performance.now() - start);
  }
  return median(samples);
}

function timeFamily(family, size) {
  const constants = times(size + 1, (at) => {
    return `(declare-const x${at} Loc) (declare-const y${at} Loc)
      (declare-const A${at} (Set Loc)) (declare-const B${at} (Set Loc))`;
  });
  const [left, right, expected] = family(size);
  return medianTime(
    DEFINITIONS + constants,
    `(assert ${left}) (assert (not ${right})) (check-sat)`,
    expected,
  );
}

for (const name of readdirSync(`${ROOT}examples/noll`)) {
  const script = readFileSync(`${ROOT}examples/noll/${name}`, "utf8");
  const start = script.indexOf("(assert");
  const time = await medianTime(script.slice(0, start), script.slice(start), "unsat");
  console.log(`${name.padEnd(32)}${time.toFixed(1)} ms`);
}

for (const [name, family] of Object.entries(FAMILIES)) {
  // The large one goes first, so that the small one is not timed on cold code.
  const large = await timeFamily(family, LARGE);
  const small = await timeFamily(family, SMALL);
  const figures = `${SMALL}: ${small.toFixed(1)} ms, ${LARGE}: ${large.toFixed(1)} ms`;
  console.log(`${name.padEnd(32)}${figures}, ratio ${(large / small).toFixed(1)}`);
}
solver.stdin.end();
