// Proves a loop safe by interpolation alone, with no invariant given: node examples/interpolation.js
//
//     head = nil; size = 0;
//     while (more()) {
//       item = read();
//       head = new Node(item, head);
//       if (size == 0 || item > top) top = item;
//       size++;
//     }
//     assert the list at head holds the bag of the items, and if size > 0 the greatest is top;
//
// With --buggy, the test is `item < top`.
import { Solver } from "slsmt";

const STATE = "(head Loc) (items (Bag Int)) (size Int) (top Int)";
const LONGEST_LOOKAHEAD = 2;
const MOST_ROUNDS = 6;

const comparison = process.argv.includes("--buggy") ? "<" : ">";
const data = (mark) => `items${mark} size${mark} top${mark}`;
const declare = (mark) => `
  (declare-const head${mark} Loc) (declare-const items${mark} (Bag Int))
  (declare-const size${mark} Int) (declare-const top${mark} Int) (declare-const item${mark} Int)`;

// The state before a round has the mark 0, that after it none, and later ones 1 and 2.
const solver = new Solver({ timeout: 20_000 });
await solver.run(`
  (declare-sort Loc 0)
  (declare-datatypes ((Node 0)) (((node (value Int) (next Loc)))))
  (declare-heap (Loc Node))
  (define-fun-rec list ((x Loc) (B (Bag Int))) Bool
    (or (and (= x (as nil Loc)) (= B (as bag.empty (Bag Int))) sep.emp)
        (exists ((d Int) (y Loc) (C (Bag Int)))
          (and (= B (bag.union_disjoint (bag d 1) C)) (sep (pto x (node d y)) (list y C))))))
  ${["", 0, 1, 2].map(declare).join("")}

  (define-fun start (${STATE}) Bool
    (and (= head (as nil Loc)) (= items (as bag.empty (Bag Int))) (= size 0) sep.emp))
  (define-fun step ((B (Bag Int)) (n Int) (m Int) (d Int) (C (Bag Int)) (k Int) (l Int)) Bool
    (and (= C (bag.union_disjoint (bag d 1) B)) (= k (+ n 1))
         (= l (ite (or (= n 0) (${comparison} d m)) d m))))
  (define-fun safe ((B (Bag Int)) (n Int) (m Int)) Bool
    (=> (> n 0) (and (bag.member m B) (<= B (bag m 1)))))`);

/** The assertion holds now, and after each of so many more rounds. */
function safeFor(rounds, mark = "") {
  const next = Number(mark) + 1;
  if (rounds === 0) return `(safe ${data(mark)})`;

  const step = `(step ${data(mark)} item${next} ${data(next)})`;
  return `(and (safe ${data(mark)}) (=> ${step} ${safeFor(rounds - 1, next)}))`;
}

async function entails(left, right) {
  return (await solver.check(`(check-entail ${left} ${right})`)).answer === "valid";
}

/** McMillan's method: each interpolant covers one more round, until one adds no state. */
async function findInvariant(lookahead) {
  const goal = `(and (list head items) ${safeFor(lookahead)})`;
  const reached = ["start"];
  const now = (name) => `(${name} head ${data("")})`;
  if (!(await entails(now("start"), goal))) return undefined;

  while (reached.length <= MOST_ROUNDS) {
    const after = `(and (step ${data(0)} item ${data("")})
      (sep (pto head (node item head0)) (${reached.at(-1)} head0 ${data(0)})))`;
    const found = await solver.infer(
      `(push 1) (assert ${after}) (get-interpolant I ${goal}) (pop 1)`,
    );
    if (found === undefined) return undefined;

    const [{ body }] = found;
    console.log(`after round ${reached.length}: ${body}`);
    if (await entails(body, `(or false ${reached.map(now).join(" ")})`)) return reached;

    const name = `reached${lookahead}.${reached.length}`;
    await solver.run(`(define-fun ${name} (${STATE}) Bool ${body})`);
    reached.push(name);
  }
  return undefined;
}

let invariant;
for (let lookahead = 1; lookahead <= LONGEST_LOOKAHEAD && !invariant; lookahead++) {
  console.log(`looking ${lookahead} ahead`);
  invariant = await findInvariant(lookahead);
}
console.log(invariant ? "safe" : "not proved");
await solver.close();
