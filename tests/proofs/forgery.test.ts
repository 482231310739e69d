// Proofs of invalid entailments, each with one flaw, which the refusal has to name.
import { expect, test } from "vitest";
import { checkProof } from "../../src/evidence/proof/checker.js";
import { Reader } from "../../src/evidence/proof/reading.js";
import { Budget } from "../../src/logic/budget.js";
import { and, EMP, equal, ite } from "../../src/logic/builders.js";
import { BOOL, INT } from "../../src/logic/sorts.js";
import { defineRecursively, newRecursiveFunction } from "../../src/logic/symbols.js";
import { call } from "../../src/logic/terms.js";
import { integer } from "../../src/logic/values.js";
import { incomplete } from "../../src/logic/verdict.js";
import { queryOf, responses } from "../support/scripts.js";
import { checkerOf } from "./replay.js";

const PREAMBLE = `(declare-sort L 0) (declare-heap (L L) (L Int) (Int Int))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const n Int)
  (define-fun-rec path ((a L) (b L)) Bool
    (or (and (= a b) emp) (exists ((u L)) (sep (pto a u) (path u b)))))
  (define-fun-rec idle ((a L)) Bool (or emp (idle a)))
  (define-fun-rec atY ((a L)) Bool (and (= a y) emp))`;

const CYCLE = /does not descend/;
const CONDITION = /side condition/;
const UNREADABLE = /symbolic heap/;
const BY_LEMMA = "(case (apply bad (terms x y) (atoms 0)))";
const never = (steps) => `(lemma bad (for a b) (heap (path a b)) (by ${steps})) ${BY_LEMMA}`;

// prettier-ignore
const FORGERIES = [
  ["a lemma by itself", "(path x y)", "false", never("(apply bad (terms a b) (atoms 0))"), CYCLE],
  ["unfolding and folding back", "(path x y)", "false", never(`(unfold 0
    (case (fold (path a b) 0) (apply bad (terms a b) (atoms 1)))
    (case (names u) (apply bad (terms u b) (atoms 2))))`), CYCLE],
  ["a premise from nothing", "(path x y)", "false",
    never("(fold (path a a) 0) (apply bad (terms a a) (atoms 1))"), CYCLE],
  ["two lemmas by each other", "(path x y)", "false",
    `(lemma worse (for a b) (heap (path a b)) (by (apply bad (terms a b) (atoms 0))))
     ${never("(apply worse (terms a b) (atoms 0))")}`, CYCLE],
  ["a premise that a lemma gives back", "(path x y)", "false",
    `(lemma same (for a b) (heap (path a b)) (entails (heap (path a b))) (by (close 0 (atoms 0))))
     ${never("(apply same (terms a b) (atoms 0)) (apply bad (terms a b) (atoms 1))")}`, CYCLE],
  ["one premise shrinks as the other is renewed", "(sep (idle x) (idle x))", "false",
    `(lemma bad (for a) (heap (idle a) (idle a)) (by (unfold 0
       (case (fold (idle a) 0) (apply bad (terms a) (atoms 1 2)))
       (case (fold (idle a) 0) (apply bad (terms a) (atoms 3 2))))))
     (case (apply bad (terms x) (atoms 0 1)))`, CYCLE],
  ["a frame that may be empty", "(sep (path x y) true)", "false",
    `(invariant (path a b) (allocates a (distinct a b)))
     (lemma bad (heap true) (by (apply bad))) (case (apply bad (atoms 0 1)))`, CYCLE],
  ["a second lemma of one name", "(path x y)", "false",
    `(lemma bad (pure false) (by (absurd))) ${never("(absurd)")}`, /one name/],
  ["an existential named as a constant", "(exists ((v L)) (pto x v))", "(and (= y y) (pto x y))",
    "(case (names y) (close 0 (atoms 0)))", CONDITION],
  ["an existential named as nil", "(exists ((v L)) (pto v v))", "false",
    "(case (names (as nil L)) (absurd))", CONDITION],
  ["one name for two existentials", "(exists ((v L) (w L)) (pto v w))", "(exists ((v L)) (pto v v))",
    "(case (names u u) (close 0 (terms u) (atoms 0)))", CONDITION],
  ["a lemma over a constant of a definition", "(atY y)", "(and (= x y) emp)",
    `(lemma bad (for y) (entails (heap (atY y))) (by (fold (atY y) 0) (close 0 (atoms 0))))
     (case (apply bad (terms x)) (unfold 0 (case (unfold 1 (case (close 0))))))`, CONDITION],
  ["a lemma over nil", "(pto x y)", "false",
    `(lemma bad (for a b (as nil L)) (pure (= a (as nil L))) (heap (pto a b)) (by (absurd)))
     (case (apply bad (terms x y x) (atoms 0)))`, CONDITION],
  ["a variable both universal and existential", "emp", "(and (= x y) emp)",
    `(lemma bad (for a) (entails (some a) (pure (= a y))) (by (close 0 (terms y))))
     (case (apply bad (terms x) (names u)) (close 0))`, /bound twice/],
  ["a choice of a constant", "emp", "(and (= x y) emp)",
    "(case (choose (names x) (pure (= x y))) (close 0))", CONDITION],
  ["an impossible choice", "emp", "false",
    "(case (choose (names u) (pure (distinct u u))) (absurd))", CONDITION],
  ["a split on the heap", "(pto x y)", "false",
    "(case (split emp (then (absurd)) (else (absurd))))", /speaks of the heap/],
  ["a spatial fact", "(pto x y)", "false",
    "(lemma bad (pure emp (not emp)) (by (absurd))) (case (apply bad))", /speaks of the heap/],
  ["a witness of another sort", "(pto x 1)", "(exists ((v L)) (pto x v))",
    "(case (close 0 (terms 1) (atoms 0)))", /sorts/],
  ["a cell of another layer", "(pto x 1)", "(pto x x)", "(case (close 0 (atoms 0)))", /do not match/],
  ["an atom used twice", "(pto x y)", "(sep (pto x y) (pto x y))",
    "(case (close 0 (atoms 0 0)))", /no atom 0/],
  ["an atom dropped", "(sep (pto x y) (pto y x))", "(pto x y)",
    "(case (close 0 (atoms 0)))", /left over/],
  ["a pure formula as the empty heap", "(= x y)", "emp", "(case (close 0))", /left over/],
  ["a pure operand of sep as the empty heap", "(sep (pto x y) (= x y))", "(pto x y)",
    "(case (close 0 (atoms 0 1)))", /number of atoms/],
  ["true as a call", "true", "(path x x)", "(case (close 0 (atoms 0)))", /do not match/],
  ["true before other atoms", "(pto x y)", "false",
    "(lemma bad (heap true true) (by (absurd))) (case (absurd))", UNREADABLE],
  ["a case of the problem left out", "(or emp (pto x y))", "emp", "(case (close 0))", /missing/],
  ["a case of a definition left out", "(path x y)", "emp",
    "(case (unfold 0 (case (close 0))))", /number of cases/],
  ["an invariant of the base case only", "(and (distinct x y) (path x y))", "false",
    "(invariant (path a b) (pure (= a b))) (case (absurd))", CONDITION],
  ["an invariant of other variables", "(and (distinct x y) (path z z))", "false",
    "(invariant (path a b) (pure (= x y))) (case (absurd))", CONDITION],
  ["an invariant of the diagonal", "(path x y)", "false",
    "(invariant (path a a)) (case (absurd))", /bound twice/],
  ["an allocation that may not be", "(sep (path x y) (pto x y))", "false",
    "(invariant (path a b) (allocates a true)) (case (absurd))", CONDITION],
  ["a location that is not avoided", "(pto x y)", "false",
    `(lemma bad (for a b) (heap (pto a b)) (avoids 0 a) (by (absurd))) ${BY_LEMMA}`, CONDITION],
  ["avoiding by an atom that is not there", "(pto x y)", "false",
    `(lemma bad (for a b) (heap (pto a b)) (avoids 1 a) (by (absurd))) ${BY_LEMMA}`, /no premise/],
  ["zero as nil", "(pto 0 n)", "false", "(case (absurd))", CONDITION],
  ["wsep as sep", "(wsep (pto x y) (pto y 1) (pto x 1))", "false", "(case (absurd))", UNREADABLE],
  ["and as sep", "(and (pto x y) (pto x z))", "false", "(case (absurd))", UNREADABLE],
  ["a denied forall as exists", "(pto x y)", "(forall ((v L)) (pto x v))",
    "(case (names u) (close 0 (atoms 0)))", CONDITION],
  ["a denied conjunction as a disjunction", "emp", "(and emp (pto x y))",
    "(case (close 0))", UNREADABLE],
];

test.each(FORGERIES)("%s", async (_, left, right, body, reason) => {
  const check = checkerOf(`${PREAMBLE} (assert (= x x)) (assert ${left}) (assert (not ${right}))`);
  expect(await check(`(proof :version 1 (variables (a L) (b L) (u L)) ${body})`)).toMatch(reason);
});

test("a side condition that is not decided does not hold", async () => {
  const { assertions } = queryOf(`${PREAMBLE} (assert (and (= x y) (sep (pto x y) (pto y z))))`);
  const cases = [{ variables: [], derivation: { rule: "absurd" } }];
  const decide = async () => incomplete("no idea");

  const proof = { invariants: [], lemmas: [], cases };
  const outcome = await checkProof(assertions, proof, decide, Budget.unlimited());
  expect(outcome.explanation).toMatch(CONDITION);
});

test("a predicate of the proof is no axiom where there is no heap", async () => {
  const proof = "(proof :version 1 (predicate liar () (not liar)) (case (absurd)))";
  expect(await checkerOf("(assert true)")(proof)).toMatch(/there is no heap/);
});

test("a function of the heap does not pass for a pure term in a definition", async () => {
  const size = newRecursiveFunction("recursive", "size", [], INT);
  const empty = newRecursiveFunction("predicate", "empty", [], BOOL);
  defineRecursively(
    new Map([
      [size, { parameters: [], body: ite(EMP, integer(0), integer(1)) }],
      [empty, { parameters: [], body: and([equal(call(size, []), integer(0)), EMP]) }],
    ]),
  );
  expect(() => new Reader({}, Budget.unlimited()).rulesOf(empty)).toThrow(/depends on the heap/);

  const printed = await responses(`${PREAMBLE} (define-funs-rec ((size () Int) (empty () Bool))
    ((ite emp 0 1) (and (= size 0) emp)))`);
  expect(printed).toEqual([expect.stringMatching(/depends on the heap/)]);
});
