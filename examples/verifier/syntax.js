// Programs and formulas are S-expressions: an atom is a string, and a list is an array.
import { atomsOf, printExpression as print } from "slsmt";

const FORMS = ["addresses", "layer", "predicate", "procedure"];
const CONTRACT = ["requires", "borrows", "ensures"];
const CLAUSES = ["returns", "ghosts", "locals", ...CONTRACT, "case", "body"];

export const mentions = (term, test) => atomsOf(term).some(test);

/** The statements, and all those inside them. */
export function statementsIn(statements) {
  return statements.flatMap((statement) => {
    const [keyword, ...operands] = statement;
    const inner = { while: operands.slice(1), if: operands.slice(1).flat(), parallel: operands };
    return [statement, ...statementsIn(inner[keyword] ?? [])];
  });
}

export function assignedBy(statements) {
  return statementsIn(statements).flatMap(([keyword, targets]) => {
    return ["set", "load", "new", "call"].includes(keyword) ? targets : [];
  });
}

/** A program's parts, and the SMT-LIB commands that declare its heap and its predicates. */
export function readProgram(forms) {
  if (forms.some(([head]) => !FORMS.includes(head))) {
    throw new Error("a program consists of its addresses, layers, predicates and procedures");
  }

  const formsOf = (keyword) => forms.filter(([head]) => head === keyword).map((f) => f.slice(1));

  const layers = formsOf("layer").map(([name, ...fields]) => ({ name, fields }));
  const predicates = formsOf("predicate").map(([name, parameters, body]) => {
    return { name, parameters, body, root: rootOf(parameters, body) };
  });
  const procedures = formsOf("procedure").map(readProcedure);
  const [[addresses] = []] = formsOf("addresses");

  const hasShares = mentions(forms, (name) => name === "share" || name === "borrows");

  const signatures = predicates.map(({ name, parameters }) => [name, parameters, "Bool"]);
  const bodies = predicates.map(({ body }) => body);
  const declarations = [
    ...(hasShares ? ["(set-option :heap-shares true)"] : []),
    addresses ? ["define-sort", "Loc", [], addresses] : "(declare-sort Loc 0)",
    ...layers.map(({ name, fields }) => ["declare-datatype", `${name}.t`, [[name, ...fields]]]),
    ["declare-heap", ...layers.map(({ name }) => ["Loc", `${name}.t`])],
    "(define-fun null () Loc (as nil Loc))",
    ...(predicates.length > 0 ? [["define-funs-rec", signatures, bodies]] : []),
  ];
  return {
    layers,
    predicates: new Map(predicates.map((predicate) => [predicate.name, predicate])),
    procedures: new Map(procedures.map((procedure) => [procedure.name, procedure])),
    declarations: declarations.map((command) => print(command)).join("\n"),
  };
}

/** The position of the parameter at which a predicate has its first cell. */
function rootOf(parameters, body) {
  const addresses = atomsOf(body).filter((_, at, atoms) => atoms[at - 1] === "pto");
  const position = parameters.findIndex(([name]) => addresses.includes(name));
  return position >= 0 ? position : parameters.findIndex(([, sort]) => sort === "Loc");
}

/** The operands of the clause for each keyword. */
function readClauses(clauses, keywords, owner) {
  const stray = clauses.find(([head]) => !keywords.includes(head));
  if (stray !== undefined) throw new Error(`${print(stray)} is not a clause of ${owner}`);

  const clause = (keyword) => clauses.find(([head]) => head === keyword)?.slice(1) ?? [];
  return Object.fromEntries(keywords.map((keyword) => [keyword, clause(keyword)]));
}

export function readProcedure([name, parameters, ...clauses]) {
  const common = readClauses(clauses, CLAUSES, "a procedure");
  const cases = clauses
    .filter(([head]) => head === "case")
    .map(([, guard, ...own]) => ({ guard, ...readClauses(own, CONTRACT, "a case") }));

  const { returns: results, ghosts, locals, body } = common;
  return { name, parameters, results, ghosts, locals, contract: { common, cases }, body };
}
