/** The facts about the values at one position that an abstraction may track. */
import { type Automaton, formulasOfAutomaton } from "../../logic/automata.js";
import { atMost, equal, not } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { isValue, ZERO } from "../../logic/values.js";

const CONNECTIVES = new Set(["and", "or", "not", "=>", "xor"]);

const SIZES = new Map([
  ["Bag", "bag.card"],
  ["Set", "set.card"],
  ["String", "str.len"],
]);

/** Pairs are compared only among this many quantities. */
const MOST_COMPARED = 8;

/** The rules' atoms that do not update a variable, and comparisons between the variables and their sizes. */
export function firstGuesses(automaton: Automaton): Term[] {
  const { variables, old, states } = automaton;
  const present = substituter(pairUp(old, variables));
  const isOverValues = (atom: Term): boolean => {
    const mentioned = freeVariables([atom]);
    const isUpdate = variables.some(
      (one, index) => mentioned.has(one) && mentioned.has(old[index]),
    );
    return mentioned.size > 0 && !isUpdate && !states.some((state) => mentioned.has(state));
  };
  const atoms = atomsOf(formulasOfAutomaton(automaton)).filter(isOverValues).map(present);

  const quantities = variables.flatMap((variable): Term[] => {
    const size = SIZES.get(variable.sort.symbol.name);
    if (size && variable.sort.symbol.kind === "builtin") return [operation(size, [variable], INT)];
    return variable.sort === INT ? [variable] : [];
  });
  const compared = quantities.length <= MOST_COMPARED ? [...quantities, ZERO] : [];
  const others = variables.filter(({ sort }) => sort !== INT);
  const equations = [...pairsOf<Term>(compared), ...pairsOf<Term>(others)]
    .filter(([left, right]) => left.sort === right.sort)
    .map(([left, right]) => equal(left, right));

  return literalsOver([...atoms, ...equations]);
}

/** Each atom of the formulas and its negation. An equation of integers also counts as two bounds. */
export function literalsOver(formulas: readonly Term[]): Term[] {
  const atoms = atomsOf(formulas).flatMap((atom) => {
    if (!isOperation(atom, "=")) return [atom];

    const [left, right] = atom.operands;
    if (left === right) return [];
    return left.sort === INT ? [atMost(left, right), atMost(right, left)] : [atom];
  });
  return [...new Set(atoms.flatMap((atom) => (isValue(atom) ? [] : [atom, not(atom)])))];
}

function atomsOf(formulas: readonly Term[]): Term[] {
  return subterms(formulas, isConnective).filter((term) => !isConnective(term));
}

function isConnective(term: Term): boolean {
  if (term.kind !== "operation" || term.sort !== BOOL) return false;
  return CONNECTIVES.has(term.operator) || term.operands.at(-1)?.sort === BOOL;
}
