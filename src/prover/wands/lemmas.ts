/** The two rules of the wand, as lemmas. Using a lemma is what sets the rest of the heap aside. */
import type { Case, Derivation, Sequent } from "../../evidence/proof/proof.js";
import { leavesOf } from "../../heap/atoms.js";
import { EMPTY_HEAP, freeVariablesOfHeap, instantiateHeap } from "../../heap/heap.js";
import { readHeaps } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import type { Heap } from "../../logic/heap.js";
import { openBinder } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { isRefusal } from "../../logic/verdict.js";
import { type Argument, type Conjecture, newConjecture } from "../conjecture.js";

/** ∀ variables. premise −∗ conclusion, with each side as its cases. */
export interface Wand {
  readonly atom: Term;
  readonly variables: readonly Variable[];
  readonly premise: readonly Heap[];
  readonly conclusion: readonly Heap[];
}

/** `undefined` if a side has too many cases. */
export function readWand(atom: Term, budget: Budget): Wand | undefined {
  const variables: Variable[] = [];
  let formula = atom;
  while (formula.kind === "binder") {
    const opened = openBinder(formula);
    variables.push(...opened.variables);
    formula = opened.body;
  }

  const [premise, conclusion] = formula.operands.map((side) => readHeaps(side, budget));
  if (isRefusal(premise) || isRefusal(conclusion)) return undefined;
  return { atom, variables, premise, conclusion };
}

/** Binds its free variables, but for nil and those that a definition mentions. */
export function closed(sequent: Omit<Sequent, "variables">): Sequent {
  const { pure, atoms, avoided, conclusion } = sequent;
  const terms = [...pure, ...atoms, ...avoided.map(({ location }) => location)];
  const wanted = conclusion.flatMap((heap) => [...heap.pure, ...heap.atoms]);
  const constants = constantsOfDefinitions(reachableDefinitions([...terms, ...wanted]));

  const free = new Set([
    ...freeVariables(terms),
    ...conclusion.flatMap((heap) => [...freeVariablesOfHeap(heap)]),
  ]);
  return { ...sequent, variables: [...free].filter((one) => !isNil(one) && !constants.has(one)) };
}

/** (A −∗ B) ∗ A ⊨ B, for one case of A. */
export function modusPonens(wand: Wand, position: number): Conjecture {
  const { existentials, pure, atoms } = wand.premise[position];
  const terms = [...wand.variables, ...existentials];
  const sequent = { pure, atoms: [wand.atom, ...atoms], avoided: [], conclusion: wand.conclusion };
  const statement = closed(sequent);

  const firstNew = 1 + leavesOf(atoms).length;
  const cases = wand.conclusion.map((disjunct, index): Case => {
    const { existentials: variables, atoms: added } = instantiateHeap(disjunct);
    const instance = { terms: variables, ...inOrder(added, firstNew) };
    return { variables, derivation: { rule: "close", disjunct: index, ...instance } };
  });

  const instance = { terms, ...inOrder(atoms, 1) };
  const derivation: Derivation = {
    rule: "modus-ponens",
    wand: 0,
    case: position,
    ...instance,
    cases,
  };
  return { ...newConjecture("wand", statement), proof: { derivation, uses: [] } };
}

/** Each leaf takes the next atom. */
function inOrder(atoms: readonly Term[], first: number): { atoms: number[]; takes: number[] } {
  const leaves = leavesOf(atoms);
  return {
    atoms: leaves.map((_, position) => first + position),
    takes: leaves.slice(0, -1).flatMap((leaf) => (leaf === TRUE ? [1] : [])),
  };
}

/** The left side of a sequent. */
export type Premises = Pick<Sequent, "pure" | "atoms" | "avoided">;

/** H ∗ A ⊨ B, for one case of A. */
export function extended(given: Premises, added: Heap, { conclusion }: Wand): Sequent {
  const pure = [...given.pure, ...added.pure];
  return closed({ ...given, pure, atoms: [...given.atoms, ...added.atoms], conclusion });
}

/** H ⊨ A −∗ B, from an argument for each sequent that `extended` gives. */
export function packaging(given: Premises, wand: Wand, found: readonly Argument[]): Conjecture {
  const statement = closed({ ...given, conclusion: [{ ...EMPTY_HEAP, atoms: [wand.atom] }] });
  const cases = found.map(({ derivation }, position): Case => {
    return { variables: [...wand.variables, ...wand.premise[position].existentials], derivation };
  });

  const derivation: Derivation = { rule: "package", disjunct: 0, cases };
  const uses = found.flatMap((argument) => argument.uses);
  return { ...newConjecture("package", statement), proof: { derivation, uses } };
}
