// Good proofs, damaged or replayed against problems that they must not prove.
import { expect, test } from "vitest";
import { findProof } from "../../src/evidence/proof/text/reader.js";
import { printSExpression } from "../../src/logic/s-expression.js";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";
import { checkerOf, SAVED } from "./replay.js";

/** Edits that make each saved problem satisfiable. */
const NEAR_MISSES = {
  avoided: [
    ["(+ n 40)", "(+ n 41)"],
    [/\(pto z \(node x 0\)\)/g, "(pto w (node x 0))"],
  ],
  "bags-cvc5": [["(bag.union_disjoint A B)", "(bag.union_max A B)"]],
  "bags-qfbilia": [["(< 3 (bagmin A))", "(< 1 (bagmin A))"]],
  frame: [["(< x end)", "(<= x end)"]],
  fused: [["(keys x z (bagunion A B))", "(keys x z (bagunion A A))"]],
  names: [["(not (p nil |(é;|))", "(not (p u!1 |(é;|))"]],
  sorted: [["(<= j k)", "(<= j (+ k 1))"]],
  split: [["(<= 0 m)", "(<= (- 1) m)"]],
};

/** Each list of the tree with each of its positions. */
function places(root) {
  const lists = [root];
  for (const list of lists) lists.push(...list.filter(Array.isArray));
  return lists.flatMap((list) => list.map((_, index) => ({ list, index })));
}

function edited(proof, edit) {
  const tree = findProof(proof);
  edit(places(tree));
  return printSExpression(tree);
}

/** Drops or repeats an item, or puts another of its kind in its place. */
function mutate(random, all) {
  const { list, index } = random.pick(all.filter(({ index }) => index > 0));
  const kindOf = (item) => (Array.isArray(item) ? "list" : /^\d/.test(item));
  const peers = all.filter((other) => {
    return other.index > 0 && kindOf(other.list[other.index]) === kindOf(list[index]);
  });

  const peer = random.pick(peers);
  const other = structuredClone(peer.list[peer.index]);
  list.splice(
    index,
    1,
    ...random.pick([[], [list[index], list[index]], [other], [other], [other]]),
  );
}

test.each(SAVED)("no mutant of $name proves a near miss", async ({ name, problem, proof }) => {
  for (const [from, to] of NEAR_MISSES[name]) {
    const miss = problem.replace(from, to).replace("(get-proof)", "");
    expect(await responses(miss)).toEqual(["sat"]);

    const check = checkerOf(miss);
    expect(await check(proof)).not.toBe("accepted");
    for (const seed of seeds(40)) {
      const mutant = edited(proof, (all) => mutate(new Random(seed), all));
      expect(await check(mutant), mutant).not.toBe("accepted");
    }
  }
});

const NUMBERED = ["atoms", "close", "fold", "unfold"];
const NEEDED = ["lemma", "case", "apply", "fold", "close", "then", "else", "terms", "avoids"];

/** The edits of one place that leave no proof, whatever the problem. */
function damages({ list, index }) {
  const item = list[index];
  if (Array.isArray(item)) return NEEDED.includes(item[0]) ? [[]] : [];
  if (!NUMBERED.includes(list[0]) || !/^\d+$/.test(item)) return [];
  return list[0] === "atoms" ? [[], [item, item], ["99"]] : [[], ["99"]];
}

test.each(SAVED)("$name needs each of its steps and numbers", async ({ problem, proof }) => {
  const check = checkerOf(problem);

  for (const [position, place] of places(findProof(proof)).entries()) {
    for (const items of damages(place)) {
      const mutant = edited(proof, (all) => all[position].list.splice(place.index, 1, ...items));
      expect(await check(mutant), mutant).not.toBe("accepted");
    }
  }
});
