/**
 * Whether a recursive definition is well founded, by size change. A measure is a parameter of a
 * datatype, which falls under a selector whose constructor is known, or a linear term that a guard
 * keeps from being negative. The test is syntactic, so `false` means only that none was found.
 */
import { Budget } from "./budget.js";
import { reachableDefinitions } from "./call-graph.js";
import { entryOf } from "./containers.js";
import { atomOf, guardsIn } from "./guards.js";
import { isComparison, type LinearForm, linearForm, termOf } from "./linear-forms.js";
import { type Arc, everyCycleDescends, type Link } from "./size-change.js";
import { INT } from "./sorts.js";
import { pairUp, substitute } from "./substitution.js";
import {
  type Constructor,
  constructorsOf,
  definitionOf,
  type RecursiveFunction,
} from "./symbols.js";
import { type Call, isConstruction, isOperation, type Term } from "./terms.js";
import { foldTerm, freeVariables, variablesBoundIn, subterms } from "./traversal.js";
import { integerOf } from "./values.js";
import { freeOfCharge } from "./work-clock.js";

/** A call that may lead back to the function in whose body it stands. */
export interface RecursiveCall {
  readonly term: Call;
  readonly callee: RecursiveFunction;
  readonly guards: readonly Term[];
}

const knownCalls = new WeakMap<RecursiveFunction, RecursiveCall[]>();
const knownTermination = new WeakMap<RecursiveFunction, boolean>();

export function recursiveCallsOf(symbol: RecursiveFunction): RecursiveCall[] {
  const find = (): RecursiveCall[] => {
    const cycle = new Set<unknown>(cycleOf(symbol));
    const leadsBack = (term: Term): term is Call => term.kind === "call" && cycle.has(term.symbol);

    return [...guardsIn(definitionOf(symbol).body, leadsBack)].flatMap(([term, guards]) => {
      return leadsBack(term) ? { term, callee: term.symbol as RecursiveFunction, guards } : [];
    });
  };
  return entryOf(knownCalls, symbol, () => freeOfCharge(find));
}

/** The functions that it calls and that call it. */
export function cycleOf(symbol: RecursiveFunction): RecursiveFunction[] {
  const calleesOf = (caller: RecursiveFunction): Set<RecursiveFunction> => {
    return reachableDefinitions([definitionOf(caller).body]);
  };
  return [...calleesOf(symbol)].filter((callee) => calleesOf(callee).has(symbol));
}

/** Of its own cycle of calls. The other functions that it calls have their own answers. */
export function terminates(symbol: RecursiveFunction): boolean {
  const decide = (): boolean =>
    everyCycleDescends(cycleOf(symbol).flatMap(linksOf), Budget.unlimited());
  return entryOf(knownTermination, symbol, () => freeOfCharge(decide));
}

/** Terms over the parameters. */
export function measuresOf(symbol: RecursiveFunction): Term[] {
  const { parameters } = definitionOf(symbol);
  const bounded = recursiveCallsOf(symbol)
    .flatMap(({ guards }) => guards.flatMap(boundsOf))
    .map((form) => termOf({ ...form, constant: 0n }));

  // Under a quantifier, a guard may speak of a variable that changes from call to call.
  const bound = new Set(variablesBoundIn(subterms([definitionOf(symbol).body])));
  const isFixed = (term: Term): boolean =>
    ![...freeVariables([term])].some((one) => bound.has(one));
  const integers = parameters.filter(({ sort }) => sort === INT);
  const data = parameters.filter(({ sort }) => constructorsOf(sort).length > 0);
  return [...new Set([...data, ...bounded.filter(isFixed), ...integers])];
}

function linksOf(caller: RecursiveFunction): Link[] {
  const before = measuresOf(caller);

  return recursiveCallsOf(caller).map(({ term, callee, guards }) => {
    const atCall = pairUp(definitionOf(callee).parameters, term.operands);
    const arcs = measuresOf(callee).flatMap((measure, to): Arc[] => {
      const after = substitute(measure, atCall);
      const changes = before.map((old) => changeOf(old, after, guards));
      const from = changes.includes("falls") ? changes.indexOf("falls") : changes.indexOf("stays");

      // A measure that is carried along must keep its own identity, or a later call could not use it.
      if (caller === callee && changes[to] !== undefined) {
        return [{ from: to, to, isStrict: changes[to] === "falls" }];
      }
      return from < 0 ? [] : [{ from, to, isStrict: changes[from] === "falls" }];
    });
    return { caller: String(caller.id), callee: String(callee.id), arcs };
  });
}

/** `stays` is "does not grow". An integer `falls` only from above a fixed bound. */
function changeOf(old: Term, next: Term, guards: readonly Term[]): "falls" | "stays" | undefined {
  if (old === next) return "stays";
  if (old.sort !== INT) return isPartOf(next, old, guards) ? "falls" : undefined;
  if (next.sort !== INT) return undefined;

  const least = leastValueOf(old, guards);
  if (isOperation(next, "div") && next.operands[0] === old) {
    const divisor = integerOf(next.operands[1]) ?? 0n;
    return divisor > 1n && least !== undefined && least > 0n ? "falls" : undefined;
  }

  const { coefficients, constant } = formOfDifference(next, old);
  if (coefficients.size > 0 || constant > 0n) return undefined;
  return constant < 0n && least !== undefined ? "falls" : "stays";
}

/** A selector of the wrong constructor may give any value, the whole included. */
function isPartOf(term: Term, whole: Term, guards: readonly Term[]): boolean {
  for (let part = term; part !== whole; part = part.operands[0]) {
    if (part.kind !== "call" || part.symbol.kind !== "selector") return false;

    const { owner } = part.symbol;
    const subject = part.operands[0];
    const isExcluded = (other: Constructor): boolean =>
      guards.some((guard) => excludes(guard, subject, other));
    if (!constructorsOf(subject.sort).every((other) => other === owner || isExcluded(other)))
      return false;
  }
  return true;
}

/** Whether the literal says that the constructor has not built the subject. */
function excludes(literal: Term, subject: Term, constructor: Constructor): boolean {
  const atom = atomOf(literal);
  const isPositive = atom === literal;
  if (!atom.operands.includes(subject)) return false;
  if (atom.kind === "call" && atom.symbol.kind === "tester") {
    return isPositive !== (atom.symbol.owner === constructor);
  }

  const other = atom.operands.find((operand) => operand !== subject);
  if (!isOperation(atom, "=") || other === undefined || !isConstruction(other)) return false;
  return isPositive
    ? other.symbol !== constructor
    : other.symbol === constructor && other.operands.length === 0;
}

function leastValueOf(term: Term, guards: readonly Term[]): bigint | undefined {
  const bounds = guards.flatMap(boundsOf).map((form) => formOfDifference(term, termOf(form)));
  const constants = bounds
    .filter(({ coefficients }) => coefficients.size === 0)
    .map(({ constant }) => constant);
  return constants.length === 0
    ? undefined
    : constants.reduce((one, other) => (one > other ? one : other));
}

/** Forms that are not negative if the literal holds. */
function boundsOf(literal: Term): LinearForm[] {
  const atom = atomOf(literal);
  if (!isComparison(atom)) return [];

  const [left, right] = atom.operands;
  const [upwards, downwards] = [formOfDifference(right, left), formOfDifference(left, right)];
  if (isOperation(atom, "=")) return atom === literal ? [upwards, downwards] : [];

  const form = atom === literal ? upwards : downwards;
  const isStrict = isOperation(atom, "<") === (atom === literal);
  return [isStrict ? { ...form, constant: form.constant - 1n } : form];
}

export function formOfDifference(left: Term, right: Term): LinearForm {
  return linearForm([
    [1n, flatSum(left)],
    [-1n, flatSum(right)],
  ]);
}

function flatSum(root: Term): Term {
  const isLinear = (term: Term): boolean => {
    return (
      isOperation(term, "+") ||
      isOperation(term, "-") ||
      (isOperation(term, "*") && term.operands.length === 2)
    );
  };
  return foldTerm(root, flatten, new Map(), (term) => (isLinear(term) ? undefined : term));
}

function flatten(term: Term, operands: Term[]): Term {
  if (isOperation(term, "*")) {
    const factor = integerOf(operands[0]);
    return factor === undefined ? term : termOf(linearForm([[factor, operands[1]]]));
  }

  const isAdded = (position: number): boolean =>
    isOperation(term, "+") || (position === 0 && operands.length > 1);
  return termOf(
    linearForm(operands.map((operand, position) => [isAdded(position) ? 1n : -1n, operand])),
  );
}
