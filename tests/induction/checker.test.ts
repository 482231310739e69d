import { expect, test } from "vitest";
import { Reader } from "../../src/evidence/proof/reading.js";
import { Budget } from "../../src/logic/budget.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { FALSE } from "../../src/logic/values.js";
import { entailment } from "./predicates.js";
import { problemOf } from "./prove.js";

const JOIN = entailment("(sep (path x y) (path y z))", "(path x z)");

test("a lemma that is proved by itself is refused", async () => {
  const { query, check } = problemOf(entailment("(path x y)", "(path y x)"));
  const [sequent] = new Reader({}, Budget.unlimited()).problem(query.assertions);
  const variables = [...freeVariables(sequent.atoms)];

  const close = { rule: "close", disjunct: 0, terms: [], atoms: [1] };
  const cases = [{ variables: [], derivation: close }];
  const derivation = { rule: "apply", lemma: "circle", terms: variables, atoms: [0], cases };
  const lemmas = [{ name: "circle", statement: { ...sequent, variables }, derivation }];

  const outcome = await check({ invariants: [], lemmas, cases: [{ variables: [], derivation }] });
  expect(outcome).toEqual({ isAccepted: false, explanation: "a cycle of lemmas does not descend" });
});

test("an invariant that is not inductive is refused", async () => {
  const { prove, check } = problemOf(JOIN);
  const proof = await prove();
  const invariants = proof.invariants.map((invariant) => ({ ...invariant, pure: [FALSE] }));

  expect((await check(proof)).isAccepted).toBe(true);
  expect((await check({ ...proof, invariants })).isAccepted).toBe(false);
});

test("a lemma is refused without the location that it avoids", async () => {
  const { prove, check } = problemOf(
    entailment("(sep (acyclic x y) (acyclic y nil))", "(acyclic x nil)"),
  );
  const proof = await prove();
  const lemmas = proof.lemmas.map((lemma) => ({
    ...lemma,
    statement: { ...lemma.statement, avoided: [] },
  }));

  expect((await check({ ...proof, lemmas })).isAccepted).toBe(false);
});

test("a proof is refused without its lemmas", async () => {
  const { prove, check } = problemOf(JOIN);
  expect((await check({ ...(await prove()), lemmas: [] })).explanation).toMatch(
    /there is no lemma/,
  );
});
