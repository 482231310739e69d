// A sketch is a procedure with an unknown predicate for each formula that it lacks.
import { atomsOf } from "slsmt";
import { assignedBy, readProcedure, statementsIn } from "./syntax.js";

/** Adds the sketch's unknowns to the list. */
export function sketch(form, unknowns) {
  const { name, parameters, ghosts, results, locals, body } = readProcedure(form.slice(1));
  const inputs = [...parameters, ...ghosts];
  const variables = [...inputs, ...results, ...locals];

  const clauses = form.slice(3).filter(([head]) => head !== "body");
  const lacks = (...keywords) => !clauses.some(([head]) => keywords.includes(head));
  const unknown = (suffix, parameters, role) => {
    unknowns.push({ name: `${name}.${suffix}`, parameters, role });
    const call = [`${name}.${suffix}`, ...parameters.map(([variable]) => variable)];
    return parameters.length > 0 ? call : call[0];
  };

  // An assertion may be about a call's result. For a precondition to speak of that, a ghost foretells it.
  const keywords = statementsIn(body).map(([keyword]) => keyword);
  const isCheck = keywords.includes("assert") && !keywords.includes("new");
  const foretold = isCheck && lacks("ghosts", "requires", "ensures", "case") ? results : [];
  const prophecies = foretold.map(([result, sort]) => [`${result}.final`, sort]);
  if (prophecies.length > 0) clauses.push(["ghosts", ...prophecies]);

  const isBare = lacks("requires", "borrows", "case");
  if (isBare) {
    clauses.push(["requires", unknown("pre", [...inputs, ...prophecies], "pre")]);
  }
  if (lacks("ensures", "case")) {
    const post = unknown("post", [...inputs, ...results], "post");
    const equations = foretold.map(([result]) => ["=", result, `${result}.final`]);
    clauses.push(["ensures", equations.length > 0 ? ["and", ...equations, post] : post]);
  }

  // From a given precondition, the executor finds invariants by joins.
  if (!isBare) return [...form.slice(0, 3), ...clauses, ["body", ...body]];

  // A loop's heap is what the rest of the run needs, beside what it has finished with.
  let loops = 0;
  const invariantBefore = (rest) => {
    const needed = variables.filter((one) => isRead(one[0], rest, foretold.includes(one)));
    const kept = variables.filter((one) => {
      return inputs.includes(one) || isRead(one[0], rest, results.includes(one));
    });
    const todo = unknown(`todo${++loops}`, [...needed, ...prophecies], "pre");
    return ["sep", todo, unknown(`done${loops}`, kept, "post")];
  };
  return [...form.slice(0, 3), ...clauses, ["body", ...annotated(body, [], invariantBefore)]];
}

/** The statements with an invariant for each loop. `after` is what runs next. */
function annotated(statements, after, invariantBefore) {
  return statements.map((statement, position) => {
    const [keyword, condition, ...parts] = statement;
    const rest = [...statements.slice(position + 1), ...after];
    if (keyword === "if") {
      return ["if", condition, ...parts.map((branch) => annotated(branch, rest, invariantBefore))];
    }
    if (keyword !== "while") return statement;

    const again = [statement, ...rest];
    const clause = parts[0]?.[0] === "invariant" ? [] : [["invariant", invariantBefore(again)]];
    return ["while", condition, ...clause, ...annotated(parts, again, invariantBefore)];
  });
}

/** The variable is live: some path reads it before it is assigned. The caller reads a result. */
function isRead(variable, [statement, ...rest], isResult) {
  if (statement === undefined || statement[0] === "return") return isResult;

  const [keyword, first, ...others] = statement;
  const reads = (terms) => atomsOf(terms).includes(variable);
  const isReadAfter = (branch = []) => isRead(variable, [...branch, ...rest], isResult);
  if (keyword === "if") return reads(first) || isReadAfter(others[0]) || isReadAfter(others[1]);
  if (keyword === "while") return reads(first) || isReadAfter(others) || isReadAfter();

  const assigns = keyword !== "parallel" && assignedBy([statement]).includes(variable);
  return assigns ? reads(others) : reads(statement.slice(1)) || isReadAfter();
}
