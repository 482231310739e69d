/**
 * Turns a stuck goal into lemmas that can be proved by induction on one of its calls. The goal is
 * taken whole, and also as it stood after part of it was matched. It is then made more general, since
 * an unfolding seldom preserves what is known of the call's operands.
 */
import { type Sequent } from "../../evidence/proof/proof.js";
import { type Heap, isPointsTo, isPredicateCall, type PredicateCall } from "../../logic/heap.js";
import { isNil, newVariable, type Term, type Variable, withOperands } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { type Demand } from "../demands.js";
import { type Goal } from "../goal.js";
import { rootsOf } from "../predicates.js";
import { overlaysOf } from "../overlays.js";
import { type Part } from "../separation.js";
import { type Setting } from "../setting.js";
import { type Hint } from "../steps.js";
import { TUNING } from "../tuning.js";
import { mentions, variablesOf } from "../variables.js";
import { loosen, withoutNumerals } from "./numerals.js";
import { unscaled } from "../../logic/shares.js";

export interface Generalisation {
  /** The number of the atom that became the first premise. */
  readonly first: number;
  readonly statement: Sequent;
  /** What variables of the statement stand for in the goal. */
  readonly hints: readonly Hint[];
}

/** Some atoms of the goal, and what they have to imply. */
interface Fragment {
  readonly atoms: readonly Term[];
  readonly conclusion: readonly Heap[];
}

export function* generalisations(
  goal: Goal,
  demands: readonly Demand[],
  setting: Setting,
): Generator<Generalisation> {
  const whole = goal.conclusion.map(({ existentials, pure, atoms }) => ({
    existentials,
    pure,
    atoms,
  }));
  const partial = demands
    .filter(({ unused }) => unused.length < goal.parts.size)
    .slice(0, TUNING.residues);

  for (const demand of [undefined, ...partial]) {
    const parts = [...goal.parts].filter(([number]) => demand?.unused.includes(number) ?? true);
    const conclusion = demand ? [demand.residue()] : whole;
    if (conclusion.some(({ atoms }) => atoms.slice(0, -1).includes(TRUE))) continue;

    for (const [first, { atom }] of parts) {
      const call = unscaled(atom);
      if (!isPredicateCall(call)) continue;

      const others = parts.flatMap(([number, part]) => (number === first ? [] : [part.atom]));
      const last = others.includes(TRUE) ? [TRUE] : [];
      const atoms = [atom, ...others.filter((one) => one !== TRUE), ...last];

      const inOrder = parts.toSorted(([one], [other]) => +(other === first) - +(one === first));
      const origins = last.length > 0 ? [] : inOrder.map(([, part]) => part);

      for (const { statement, hints } of statementsOf({ atoms, conclusion }, call, goal, setting)) {
        yield { first, statement: overlaid(statement, origins), hints };
      }
    }
  }
}

/** The premises are put back into the overlays of their parts, with the indices that it speaks of. */
function overlaid(statement: Sequent, parts: readonly Part[]): Sequent {
  if (!parts.some(({ places, footprints }) => places ?? footprints)) return statement;

  const isStated = (set: Term): boolean =>
    !mentions(set, (variable) => !statement.variables.includes(variable));
  const premises = parts.map((part, at) => {
    return { ...part, atom: statement.atoms[at], footprints: part.footprints?.filter(isStated) };
  });
  return { ...statement, atoms: overlaysOf(premises) };
}

/** The statements for induction on a call, which is the fragment's first atom. The most general first. */
function* statementsOf(
  fragment: Fragment,
  call: PredicateCall,
  goal: Goal,
  setting: Setting,
): Generator<Omit<Generalisation, "first">> {
  const isFree = (variable: Variable): boolean =>
    !isNil(variable) && !setting.constants.has(variable);
  const kept = new Set(variablesIn(fragment));

  for (const general of [...withOwnRoot(call, fragment, setting), fragment]) {
    const variables = variablesIn(general).filter(isFree);
    const hints = variables.flatMap((one): Hint[] => (kept.has(one) ? [[one, one]] : []));

    for (const pure of premisesFor(call, goal, isFree, kept)) {
      const statement = { ...general, variables, pure, avoided: [] };

      for (const abstract of withoutNumerals(statement)) {
        yield { statement: abstract.statement, hints: [...hints, ...abstract.hints] };
      }
      yield { statement, hints };
    }
  }
}

function variablesIn({ atoms, conclusion }: Fragment): Variable[] {
  const bound = new Set(conclusion.flatMap(({ existentials }) => existentials));
  const terms = [...atoms, ...conclusion.flatMap((heap) => [...heap.pure, ...heap.atoms])];
  return [...freeVariables(terms)].filter((variable) => !bound.has(variable));
}

/** The facts about the fragment: without those about the call, with them loosened, and as they are. */
function premisesFor(
  call: Term,
  { stated }: Goal,
  isFree: (variable: Variable) => boolean,
  shown: ReadonlySet<Variable>,
): Term[][] {
  const relevant = stated.filter(
    (fact) => !mentions(fact, (one) => isFree(one) && !shown.has(one)),
  );
  const lasting = relevant.filter(
    (fact) => !mentions(fact, (one) => isFree(one) && variablesOf(call).has(one)),
  );
  if (lasting.length === relevant.length) return [relevant];

  const loosened = relevant.map(loosen);
  const isLooser = loosened.some((fact, at) => fact !== relevant[at]);
  return isLooser ? [lasting, loosened, relevant] : [lasting, relevant];
}

/** Where the root of the call also has another role, as in a cycle, the two roles are told apart. */
function withOwnRoot(
  call: PredicateCall,
  { atoms, conclusion }: Fragment,
  setting: Setting,
): Fragment[] {
  const root = call.operands[rootsOf(call.symbol, setting)[0]];
  if (root?.kind !== "variable" || atoms[0] !== call) return [];

  const renamed = newVariable(root.name, root.sort);
  const atRoots = (atom: Term): Term => {
    const ofCell = isPointsTo(atom) ? [0] : [];
    const roots = isPredicateCall(atom) ? rootsOf(atom.symbol, setting) : ofCell;
    return withOperands(
      atom,
      atom.operands.map((term, at) => (term === root && roots.includes(at) ? renamed : term)),
    );
  };

  const general = {
    atoms: [atRoots(call), ...atoms.slice(1)],
    conclusion: conclusion.map((heap) => ({ ...heap, atoms: heap.atoms.map(atRoots) })),
  };
  return variablesIn(general).includes(root) ? [general] : [];
}
