/** When a lemma of a proof says what the script has assumed, and no more. */
import { forall } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { freshCopies } from "../../logic/substitution.js";
import { isSpatial, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { type Assumption, Refusal, type Sequent } from "./proof.js";
import { openHeap, type Reader } from "./reading.js";
import { differences, haveSameSorts } from "./same-atom.js";
import { instantiate } from "./sequents.js";

/** Closed formulas with the symbols and the sorts of an assumption. */
export function formulasOf({ variables, left, right }: Assumption): Term[] {
  return [forall(variables, left), forall(variables, right)];
}

/**
 * The statement has to be one case of the assumption's left side, but for the names of its variables
 * and the order of its premises. If the right side is pure, the atoms stay: A ⊨ φ gives A ⊨ A ∧ φ.
 */
export function requireAssumed(statement: Sequent, assumption: Assumption, reader: Reader): void {
  const names = freshCopies(statement.variables);
  const stated = instantiate(statement, names);
  const right = reader.heaps(assumption.right, true);

  const isStated = ({ existentials, pure, atoms }: Heap): boolean => {
    const conclusion = isSpatial(assumption.right)
      ? right
      : right.map((heap) => ({ ...heap, atoms }));
    const used = freeVariables([
      ...pure,
      ...atoms,
      ...right.flatMap((heap) => [...heap.pure, ...heap.atoms]),
    ]);
    const variables = [...assumption.variables, ...existentials].filter((one) => used.has(one));
    if (!haveSameSorts(variables, names)) return false;

    const assumed = instantiate({ variables, pure, atoms, avoided: [], conclusion }, names);
    return (
      areSameFacts(stated.pure, assumed.pure) &&
      areSameFormulas(stated.atoms, assumed.atoms) &&
      stated.conclusion.length === conclusion.length &&
      stated.conclusion.every((heap, at) => areSameHeaps(heap, assumed.conclusion[at]))
    );
  };
  if (!reader.heaps(assumption.left, true).some(isStated)) {
    throw new Refusal(`a lemma is not what the script assumes as ${assumption.label}`);
  }
}

function areSameHeaps(one: Heap, other: Heap): boolean {
  if (!haveSameSorts(one.existentials, other.existentials)) return false;

  const { pure, atoms } = openHeap(
    { ...other, existentials: [] },
    other.existentials,
    one.existentials,
  );
  return areSameFacts(one.pure, pure) && areSameFormulas(one.atoms, atoms);
}

/** A conjunct `true` says nothing, so a statement may leave it out. */
function areSameFacts(first: readonly Term[], second: readonly Term[]): boolean {
  const isTelling = (fact: Term): boolean => fact !== TRUE;
  return areSameFormulas(first.filter(isTelling), second.filter(isTelling));
}

/** As multisets, and up to the names of bound variables. */
function areSameFormulas(first: readonly Term[], second: readonly Term[]): boolean {
  const unpaired = [...second];

  for (const formula of first) {
    const partner = unpaired.findIndex((other) => differences(formula, other)?.length === 0);
    if (partner < 0) return false;
    unpaired.splice(partner, 1);
  }
  return unpaired.length === 0;
}
