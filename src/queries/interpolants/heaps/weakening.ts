/** Weakens one symbolic heap as far as the right side of an interpolation problem allows. */
import { contentOf, addressOf } from "../../../heap/atoms.js";
import {
  freeVariablesOfHeap,
  heapToTerm,
  isExact,
  mapTerms,
  separate,
} from "../../../heap/heap.js";
import { equal, pointsTo } from "../../../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall } from "../../../logic/heap.js";
import { freshCopies, pairUp, substituter } from "../../../logic/substitution.js";
import { isConstruction, newVariable, type Term, withOperands } from "../../../logic/terms.js";
import { conjuncts, freeVariables, subterms } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { normalise } from "../../../prover/normal-form.js";
import { startsOf } from "../../../prover/predicates.js";
import { definitionsIn, project } from "../../projection.js";
import { withUsedExistentials } from "../../simplify.js";
import { reword } from "../../wording.js";
import { follows, impliedBy, type Workspace } from "../../workspace.js";
import { isRefuted, isShared, localsOf, type Pair } from "../pair.js";
import { foldings } from "./folding.js";

/** Milliseconds of work. A step that takes longer to justify is not taken. */
const STEP_TIME = 250;

export async function isRefutedSoon(formulas: Term[], workspace: Workspace): Promise<boolean> {
  const answer = await workspace.budget.turn(STEP_TIME, (budget) => {
    return isRefuted(formulas, { ...workspace, budget });
  });
  return answer === true;
}

export class Weakening {
  /** It follows from the heap that was given, and has shared constants alone. */
  private heap: Heap;

  /** `preferred` are consequences of the heap. They replace its own facts where they can. */
  constructor(
    heap: Heap,
    private readonly preferred: readonly Term[],
    private readonly pair: Pair,
  ) {
    const locals = localsOf(heapToTerm(heap), pair);
    const copies = freshCopies(locals);
    const hidden = mapTerms(heap, substituter(pairUp(locals, copies)));
    this.heap = tidied({ ...hidden, existentials: [...heap.existentials, ...copies] });
  }

  get result(): Heap {
    return tidied(this.heap);
  }

  async run(workspace: Workspace): Promise<void> {
    await this.dropAtoms(workspace);
    while (await this.fold(workspace));

    await this.nameOperands(workspace);
    await this.dropFacts(workspace);
    await this.forgetOperands(workspace);
  }

  private async adopt(heap: Heap, workspace: Workspace): Promise<boolean> {
    const formula = heapToTerm(tidied(heap));
    const isEnough =
      isShared(formula, this.pair) && (await isRefutedSoon([formula, this.pair.right], workspace));
    if (isEnough) this.heap = heap;
    return isEnough;
  }

  /** A ∗ B ⊨ A ∗ true. If no atom is needed, the facts that they imply may be. */
  private async dropAtoms(workspace: Workspace): Promise<void> {
    const keeping = (atoms: readonly Term[], facts: readonly Term[] = []): Heap => {
      return separate([
        { ...this.heap, pure: [...this.heap.pure, ...facts], atoms: [...atoms, TRUE] },
      ]);
    };
    if (isExact(this.heap) && !(await this.adopt(keeping(this.heap.atoms), workspace))) return;
    if (await this.adopt(keeping([], impliedBy(this.heap.atoms, workspace)), workspace)) return;

    for (const atom of this.heap.atoms.filter((one) => one !== TRUE))
      await this.adopt(keeping(this.heap.atoms.filter((one) => one !== atom)), workspace);
  }

  private async fold(workspace: Workspace): Promise<boolean> {
    for await (const heap of foldings(this.heap, this.pair, workspace)) {
      if (await this.adopt(tidied(heap), workspace)) return true;
    }
    return false;
  }

  /** Puts a shared constant for each operand that equals one, so that its equation may be dropped. */
  private async nameOperands(workspace: Workspace): Promise<void> {
    const { pure, atoms } = this.heap;
    const constants = [...freeVariablesOfHeap(this.heap)].filter((one) => isShared(one, this.pair));
    const names = new Map<Term, Term>();

    for (const operand of new Set(atoms.flatMap(operandsOf))) {
      if (constants.some((one) => one === operand)) continue;

      for (const constant of constants.filter(({ sort }) => sort === operand.sort)) {
        if (!names.has(operand) && (await follows(pure, equal(constant, operand), workspace)))
          names.set(operand, constant);
      }
    }
    const named = atoms.map((atom) => mapOperands(atom, (one) => names.get(one) ?? one));
    this.heap = { ...this.heap, atoms: named };
  }

  private async dropFacts(workspace: Workspace): Promise<void> {
    const own = conjuncts(this.heap.pure).filter((fact) => !this.preferred.includes(fact));
    const preferred = this.preferred.filter((fact) => fact !== TRUE);

    if (!(await this.adopt({ ...this.heap, pure: preferred }, workspace)))
      this.heap = { ...this.heap, pure: [...own, ...preferred] };

    for (const fact of this.heap.pure.filter((one) => !preferred.includes(one))) {
      const pure = this.heap.pure.filter((other) => other !== fact);
      await this.adopt({ ...this.heap, pure }, workspace);
    }
  }

  /** P(t) ⊨ ∃u. P(u). The starts of atoms stay, and so does an atom that the right side has too. */
  private async forgetOperands(workspace: Workspace): Promise<void> {
    const starts = this.heap.atoms.flatMap((atom) => startsOf(atom, workspace));
    const wanted = new Set(subterms([this.pair.right]));

    for (const [at, atom] of this.heap.atoms.entries()) {
      if (wanted.has(atom)) continue;

      for (const [position, operand] of operandsOf(atom).entries()) {
        const { existentials, pure, atoms } = this.heap;
        if (starts.includes(operand) || existentials.some((one) => one === operand)) continue;

        const unknown = newVariable("u", operand.sort);
        const vague = mapOperands(atoms[at], (one, index) => (index === position ? unknown : one));
        const heap = {
          existentials: [...existentials, unknown],
          pure,
          atoms: atoms.with(at, vague),
        };
        await this.adopt(heap, workspace);
      }
    }
  }
}

/** Those of a call, or the fields of a cell. */
function operandsOf(atom: Term): readonly Term[] {
  if (!isPointsTo(atom)) return isPredicateCall(atom) ? atom.operands : [];
  return isConstruction(contentOf(atom)) ? contentOf(atom).operands : [contentOf(atom)];
}

function mapOperands(atom: Term, change: (operand: Term, position: number) => Term): Term {
  const operands = operandsOf(atom).map(change);
  if (!isPointsTo(atom)) return isPredicateCall(atom) ? withOperands(atom, operands) : atom;

  const content = contentOf(atom);
  return pointsTo(
    addressOf(atom),
    isConstruction(content) ? withOperands(content, operands) : operands[0],
  );
}

/** An equivalent heap, without the existentials that are defined or only bounded. */
function tidied(heap: Heap): Heap {
  const replace = substituter(definitionsIn(heap.pure, heap.existentials));
  const { existentials, pure, atoms } = mapTerms(heap, (term) => {
    return replace(term) === term ? term : reword(replace(term));
  });

  const used = freeVariables(atoms);
  const idle = existentials.filter((one) => !used.has(one));
  const facts = project(pure, idle).map((fact) => (pure.includes(fact) ? fact : reword(fact)));
  const needed = facts.filter((fact) => normalise(fact) !== TRUE);
  return withUsedExistentials({ existentials, pure: needed, atoms });
}
