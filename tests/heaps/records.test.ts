import { expect, test } from "vitest";
import { answer } from "../support/scripts.js";

/** A full tree with 2⁴⁰ leaves, in 40 shared terms. */
function treeOver(leaf) {
  const doublings = "(let ((t (fork t t))) ".repeat(40);
  return `(let ((t (leaf ${leaf}))) ${doublings} t ${")".repeat(41)}`;
}

test.each([
  ["(= y z)", "unsat"],
  ["true", "sat"],
])("records with shared fields are compared once: %s", async (fact, expected) => {
  const script = `(declare-sort L 0) (declare-const x L) (declare-const y L) (declare-const z L)
    (declare-datatype Tree ((leaf (label L)) (fork (left Tree) (right Tree))))
    (declare-heap (L Tree))
    (define-fun-rec p ((a L)) Bool (or sep.emp (exists ((t Tree)) (sep (pto a t) (p a)))))
    (assert ${fact}) (assert (sep (p z) (pto x ${treeOver("y")})))
    (assert (not (sep (p z) (pto x ${treeOver("z")}))))`;

  expect(await answer(script)).toBe(expected);
});
