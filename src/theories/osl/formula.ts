/**
 * The positive spatial part of a query as a tree. Every branch of a disjunction gets a Boolean
 * constant, its guard, so no nesting of `sep`, `wsep` and `or` is multiplied out.
 */
import { casesOf, isPure, isRefusal } from "../../heap/conversion.js";
import { type AnalysedSystem, analysedSystem } from "../../analysis/decorations/system.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { PointsTo, PredicateCall } from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, not } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { BOOL } from "../../logic/sorts.js";
import { instantiate, openBinder } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isExistential, isOperation, newVariable, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { GiveUp, outsideFragment, type Unknown } from "../../logic/verdict.js";

/** A formula that shares subformulas can be exponentially larger as a tree. */
const MOST_NODES = 200_000;

export type Node = CellNode | CallNode | OpenNode | Junction | IndexNode;

/** The address is a variable. */
export interface CellNode extends PointsTo {
  readonly kind: "cell";
  readonly guard: Term;
}

/** The operands are variables. */
export interface CallNode extends PredicateCall {
  readonly kind: "call";
  readonly guard: Term;
  readonly system: AnalysedSystem;
  readonly isIndexed: boolean;
}

/** Any heap. It can be taken to be empty unless an `index` sees it, and is only then a node. */
interface OpenNode {
  readonly kind: "open";
  readonly guard: Term;
}

/** The guards of a disjunction's branches exclude one another, so it is a `wsep` of them. */
interface Junction {
  readonly kind: "sep" | "wsep";
  readonly parts: readonly Node[];
}

interface IndexNode {
  readonly kind: "index";
  readonly guard: Term;
  readonly set: Term;
  readonly body: Node;
}

export interface OverlaidFormula {
  readonly root: Node;
  /** Heap-free: the pure parts under their guards, and the definitions of guards and of names. */
  readonly pure: readonly Term[];
  readonly calls: readonly CallNode[];
}

/** Gives what is to stand for a call, which is known by its place among the formula's calls. */
export type Replacement = (call: PredicateCall, position: number) => Term;

const EMPTY: Node = { kind: "sep", parts: [] };

export function readFormula(
  formula: Term,
  budget: Budget,
  replace?: Replacement,
): OverlaidFormula | Unknown {
  const reader = new Reader(budget, replace);

  try {
    const root = unwind(reader.read(formula, TRUE, false));
    return { root, pure: reader.pure, calls: reader.calls };
  } catch (error) {
    if (error instanceof GiveUp) return { answer: "unknown", reason: error.reason };
    throw error;
  }
}

/** Guards of which exactly one holds if the given one does, and none otherwise. */
export function splitGuard(guard: Term, count: number, definitions: Term[]): Term[] {
  if (count === 0) definitions.push(not(guard));

  const guards: Term[] = [];
  for (let rest = guard; guards.length < count;) {
    if (guards.length === count - 1) return [...guards, rest];

    const [chosen, later] = [newVariable("case", BOOL), newVariable("case", BOOL)];
    definitions.push(implies(chosen, rest), equal(later, and([rest, not(chosen)])));
    guards.push(chosen);
    rest = later;
  }
  return guards;
}

function refuse(explanation: string): never {
  throw new GiveUp(outsideFragment(explanation).reason);
}

class Reader {
  readonly pure: Term[] = [];
  readonly calls: CallNode[] = [];
  private readonly names = new Map<Term, Term>();
  private nodes = 0;
  private replaced = 0;

  constructor(
    private readonly budget: Budget,
    private readonly replace?: Replacement,
  ) {}

  *read(formula: Term, guard: Term, isIndexed: boolean): Recursion<Node> {
    this.budget.tick();
    if (++this.nodes > MOST_NODES) refuse("the formula is too large as a tree");

    if (isPure(formula) || isOperation(formula, "and")) {
      return yield* this.readConjunction(formula, guard, isIndexed);
    }
    if (isExistential(formula)) {
      return yield* descend(this.read(openBinder(formula).body, guard, isIndexed));
    }

    const { operands } = formula;
    const cases = casesOf(formula)?.filter((alternative) => alternative !== FALSE);
    if (cases !== undefined) {
      const guards = splitGuard(guard, cases.length, this.pure);
      return { kind: "wsep", parts: yield* this.readAll(cases, guards, isIndexed) };
    }
    if (isOperation(formula, "sep") || isOperation(formula, "wsep")) {
      const guards = operands.map(() => guard);
      return { kind: formula.operator, parts: yield* this.readAll(operands, guards, isIndexed) };
    }
    if (isOperation(formula, "index") && isPure(operands[0])) {
      const body = yield* descend(this.read(operands[1], guard, true));
      return { kind: "index", guard, set: operands[0], body };
    }
    return yield* this.readAtom(formula, guard, isIndexed);
  }

  private *readAll(
    formulas: readonly Term[],
    guards: readonly Term[],
    isIndexed: boolean,
  ): Recursion<Node[]> {
    const parts: Node[] = [];
    for (const [index, formula] of formulas.entries()) {
      parts.push(yield* descend(this.read(formula, guards[index], isIndexed)));
    }
    return parts;
  }

  private *readConjunction(formula: Term, guard: Term, isIndexed: boolean): Recursion<Node> {
    const parts = conjuncts([formula]);
    const [spatial, ...others] = parts.filter((part) => !isPure(part));
    if (others.length > 0)
      refuse("a conjunction of two spatial formulas is not an overlaid symbolic heap");

    for (const part of parts.filter(isPure)) this.pure.push(implies(guard, part));
    if (spatial !== undefined) return yield* descend(this.read(spatial, guard, isIndexed));
    return isIndexed ? { kind: "open", guard } : EMPTY;
  }

  private *readAtom(atom: Term, guard: Term, isIndexed: boolean): Recursion<Node> {
    const { operands } = atom;
    const isFlat = operands.every(isPure);
    if (isOperation(atom, "emp")) return EMPTY;

    if (isFlat && atom.kind === "call" && atom.symbol.kind === "predicate") {
      return yield* this.readCall({ predicate: atom.symbol, operands }, guard, isIndexed);
    }
    if (!isFlat || !isOperation(atom, "pto")) {
      refuse(
        "a negation, a wand or a universal quantifier over a heap is not part of an overlaid symbolic heap",
      );
    }

    const [location, content] = operands;
    if (!hasFreshValues(location.sort))
      refuse("a location is neither an integer nor of a declared sort");
    return { kind: "cell", guard, location: this.named(location), content };
  }

  private *readCall(call: PredicateCall, guard: Term, isIndexed: boolean): Recursion<Node> {
    const { predicate, operands } = call;
    const system = analysedSystem(predicate, this.budget);

    // Constraints and connectives that a rule may not have are all allowed outside rules.
    if ((isRefusal(system) || !system.isExact) && !callsItself(predicate)) {
      const body = instantiate(definitionOf(predicate), operands);
      return yield* descend(this.read(body, guard, isIndexed));
    }
    if (isRefusal(system)) throw new GiveUp(system.reason);

    if (this.replace !== undefined) {
      return yield* descend(this.read(this.replace(call, this.replaced++), guard, isIndexed));
    }

    const names = operands.map((operand) => this.named(operand));
    const node: CallNode = { kind: "call", predicate, operands: names, guard, system, isIndexed };
    this.calls.push(node);
    return node;
  }

  /** A variable that equals the term, so that a model gives the term's value outright. */
  private named(term: Term): Term {
    if (term.kind === "variable") return term;

    const known = this.names.get(term);
    if (known !== undefined) return known;

    const name = newVariable("operand", term.sort);
    this.names.set(term, name);
    this.pure.push(equal(name, term));
    return name;
  }
}
