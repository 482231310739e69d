// Inference is the usual execution, with an unknown predicate wherever a formula is missing.
import { atomsOf, bind, printExpression as print, substitute } from "slsmt";
import { Executor } from "./executor.js";
import { Failure, formulaOf, StateProver } from "./prover.js";
import { sketch } from "./sketches.js";
import { readProgram, statementsIn } from "./syntax.js";

/** Collects the conditions that a `StateProver` would check. */
class Collector extends StateProver {
  isReachable({ facts }) {
    return this.isFeasible(["and", "true", ...facts]);
  }

  require(state, goal) {
    return this.requireEntail(formulaOf(state), goal);
  }
}

/**
 * The procedures, in clusters that do not call one another. A cluster is a list of groups, each of
 * mutually recursive procedures, with callees before their callers.
 */
export function clustersOf(forms) {
  const { procedures } = readProgram(forms);
  const reach = (name) => {
    const names = new Set([name]);
    for (const caller of names) {
      if (!procedures.has(caller)) throw new Error(`there is no procedure ${caller}`);
      for (const [keyword, , callee] of statementsIn(procedures.get(caller).body)) {
        if (keyword === "call") names.add(callee);
      }
    }
    return [...names].sort();
  };

  let clusters = [];
  for (const reached of [...procedures.keys()].map(reach)) {
    const meets = (cluster) => cluster.some((name) => reached.includes(name));
    const merged = [...clusters.filter(meets).flat(), ...reached];
    clusters = [...clusters.filter((cluster) => !meets(cluster)), merged];
  }

  // The members of a group reach the same procedures, and a callee outside it reaches fewer.
  const bodies = forms.filter(([head]) => head === "procedure");
  return clusters.map((names) => {
    const reaches = new Set(
      names
        .map(reach)
        .sort((a, b) => a.length - b.length)
        .map(String),
    );
    return [...reaches].map((one) => bodies.filter(([, name]) => String(reach(name)) === one));
  });
}

/** The procedures with their contracts and invariants, and the predicates that those need. */
export async function infer(cluster, given, solver) {
  try {
    const found = [];
    for (const group of cluster)
      found.push(...(await complete(group, [...given, ...found], solver)));
    return found;
  } catch (error) {
    if (!(error instanceof Failure) || cluster.length === 1) throw error;

    // A callee's weakest precondition may forget cells of which its caller has to know more.
    return complete(cluster.flat(), given, solver);
  }
}

async function complete(procedures, known, solver) {
  const unknowns = [];
  const sketches = procedures.map((form) => sketch(form, unknowns));
  if (unknowns.length === 0) return procedures;

  const program = readProgram([...known, ...sketches]);
  await solver.run(`(reset) ${program.declarations}`);

  const collector = new Collector(solver, program.predicates.keys());
  for (const { name, parameters, role } of unknowns) {
    await collector.declareUnknown(name, parameters, role);
  }
  for (const [, name] of sketches) {
    await new Executor(program, program.procedures.get(name), collector).verify();
  }

  const definitions = await collector.definitions();
  if (definitions !== undefined) return fillIn(sketches, definitions);
  throw new Failure(`no contract was found: ${(await solver.reason()).explanation}`);
}

/** A definition that none refers to is written where it is used. The others become predicates. */
function fillIn(sketches, definitions) {
  const referred = new Set(definitions.flatMap(({ body }) => atomsOf(body)));
  const predicates = definitions.filter(({ name }) => referred.has(name));

  // The solver's own names may come again in another group.
  const helpers = predicates.map(({ name }) => name).filter((name) => name.includes("!"));
  const names = new Map(helpers.map((name, at) => [name, `${sketches[0][1]}.${at + 1}`]));

  const fill = (term) => {
    if (print(term) === "(as nil Loc)") return "null";

    const [head, ...operands] = Array.isArray(term) ? term : [term];
    const found = definitions.find(({ name }) => name === head && !referred.has(name));
    if (found !== undefined) return fill(substitute(found.body, bind(found.parameters, operands)));
    return Array.isArray(term) ? term.map(fill) : (names.get(term) ?? term);
  };
  const forms = predicates.map(({ name, parameters, body }) => [
    "predicate",
    name,
    parameters,
    body,
  ]);
  return [...forms, ...sketches].map(fill);
}
