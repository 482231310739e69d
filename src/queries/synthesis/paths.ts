/** A state of the symbolic execution that the requirements spell out, and the pure reasoning on it. */
import { separationFacts } from "../../heap/cells.js";
import { equal } from "../../logic/builders.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import { substituter } from "../../logic/substitution.js";
import type { Constructor } from "../../logic/symbols.js";
import { isBuiltBy, onlyConstructorOf, selectAll } from "../../logic/datatypes.js";
import { type Call, isConstruction, isNil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { normalise } from "../../prover/normal-form.js";
import { readComparison } from "../../pure/equalities.js";
import { UnionFind } from "../../pure/union-find.js";
import { definitionsIn } from "../projection.js";
import { follows, type Workspace } from "../workspace.js";
import type { UnknownCall } from "./problem.js";

export interface Path {
  readonly facts: readonly Term[];
  readonly atoms: readonly Term[];
  /** The parts of preconditions that the path has not touched. What it lacks is abduced from them. */
  readonly untouched: readonly UnknownCall[];
  /** The roots of what callees have taken. Only a postcondition can give them back. */
  readonly lent: readonly Term[];
}

export function variablesIn(terms: readonly Term[]): Variable[] {
  return [...freeVariables(terms)].filter((variable) => !isNil(variable));
}

export function variablesOfPath({ facts, atoms, untouched, lent }: Path): Variable[] {
  return variablesIn([...atoms, ...untouched, ...facts, ...lent]);
}

export function assuming(path: Path, facts: readonly Term[]): Path {
  return { ...path, facts: informative([...path.facts, ...facts]) };
}

export function without(path: Path, taken: readonly Term[]): Path {
  const atoms = [...path.atoms];
  for (const atom of taken) if (atoms.includes(atom)) atoms.splice(atoms.indexOf(atom), 1);
  return { ...path, atoms };
}

export function informative(facts: readonly Term[]): Term[] {
  return [...new Set(conjuncts(facts))].filter((fact) => normalise(fact) !== TRUE);
}

/** The classes of the equations among the facts. */
export function aliasesOf(facts: readonly Term[]): UnionFind<Term> {
  const aliases = new UnionFind<Term>();
  for (const comparison of facts.map(readComparison)) {
    if (comparison?.isEqual) aliases.assumeEqual(comparison.left, comparison.right);
  }
  return aliases;
}

export function factsWithSeparation({ facts, atoms }: Pick<Path, "facts" | "atoms">): Term[] {
  return [...facts, ...separationFacts(atoms.filter(isPointsTo))];
}

export async function isFeasible(
  path: Pick<Path, "facts" | "atoms">,
  workspace: Workspace,
): Promise<boolean> {
  return !(await follows(factsWithSeparation(path), FALSE, workspace));
}

export async function feasible<One extends Path>(
  paths: readonly One[],
  workspace: Workspace,
): Promise<One[]> {
  const kept: One[] = [];
  for (const path of paths) if (await isFeasible(path, workspace)) kept.push(path);
  return kept;
}

export function mapPath(path: Path, rewrite: (term: Term) => Term): Path {
  return {
    facts: informative(path.facts.map((fact) => rewrite(fact))),
    atoms: path.atoms.map((atom) => rewrite(atom)),
    untouched: path.untouched.map((part) => rewrite(part) as UnknownCall),
    lent: path.lent.map((root) => rewrite(root)),
  };
}

/** A path as a callee sees it: what equals an operand is written as the parameter. */
export function viewFrom(
  path: Path,
  parameters: readonly Variable[],
  operands: readonly Term[],
): { readonly path: Path; readonly rewrite: (term: Term) => Term } {
  const equations = parameters.map((parameter, at) => equal(operands[at], parameter));
  const facts = [...equations, ...path.facts.flatMap(bySelectors)];
  const locals = variablesIn([...operands, ...variablesOfPath(path)]);

  const rewrite = substituter(definitionsIn(facts, locals));
  return { path: mapPath({ ...path, facts }, rewrite), rewrite };
}

/** Among several constructors, w = C(a, b) says that C has built w, and what a and b are. */
function bySelectors(fact: Term): Term[] {
  const { isEqual, left, right } = readComparison(fact) ?? {};
  if (!isEqual || isConstruction(left!) === isConstruction(right!)) return [fact];
  if (onlyConstructorOf(left!.sort) !== undefined) return [fact];

  const [built, subject] = isConstruction(left!) ? [left, right!] : [right as Call, left!];
  const constructor = built.symbol as Constructor;
  const fields = selectAll(constructor, subject).map((field, at) =>
    equal(built.operands[at], field),
  );
  return [isBuiltBy(constructor, subject), ...fields];
}

export function ruleOf(path: Path, parameters: readonly Variable[]): Heap {
  const atoms = [...path.atoms, ...path.untouched];
  const variables = variablesIn([...atoms, ...path.facts]);
  return {
    existentials: variables.filter((variable) => !parameters.includes(variable)),
    pure: path.facts,
    atoms: [...atoms.filter((atom) => atom !== TRUE), ...(atoms.includes(TRUE) ? [TRUE] : [])],
  };
}
