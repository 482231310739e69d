// Programs and formulas are S-expressions: an atom is a string, and a list is an array.

const FORMS = ["addresses", "layer", "predicate", "procedure"];
const BINDERS = ["exists", "lambda", "sep.each"];
const CONTRACT = ["requires", "borrows", "ensures"];
const CLAUSES = ["returns", "ghosts", "locals", ...CONTRACT, "case", "body"];

export function read(text) {
  const open = [[]];

  for (const [token] of text.matchAll(/;.*|[()]|[^\s();]+/g)) {
    if (token === "(") {
      open.push([]);
    } else if (token === ")") {
      if (open.length === 1) throw new Error("a parenthesis closes nothing");
      const closed = open.pop();
      open.at(-1).push(closed);
    } else if (!token.startsWith(";")) {
      open.at(-1).push(token);
    }
  }

  if (open.length > 1) throw new Error("a parenthesis is not closed");
  return open[0];
}

export const mentions = (term, test) => [term].flat(Infinity).some(test);

export function print(term) {
  return Array.isArray(term) ? `(${term.map(print).join(" ")})` : term;
}

/** No binder can capture a replacement, whose variables are all fresh constants. */
export function substitute(term, replacements) {
  if (!Array.isArray(term)) return replacements.get(term) ?? term;

  const [head, ...operands] = term;
  if (["let", "forall", "match"].includes(head)) throw new Error(`the language has no ${head}`);
  if (!BINDERS.includes(head)) {
    return [head, ...operands.map((part) => substitute(part, replacements))];
  }

  const [variables, ...bodies] = operands;
  const outer = new Map(replacements);
  for (const [name] of variables) outer.delete(name);
  return [head, variables, ...bodies.map((body) => substitute(body, outer))];
}

/** Pairs declarations such as `((x Loc) (n Int))` with values. */
export function bind(declarations, values) {
  if (declarations.length !== values.length) {
    throw new Error(`${print(values)} does not fit ${print(declarations)}`);
  }
  return new Map(declarations.map(([name], position) => [name, values[position]]));
}

/** A program's forms, and the SMT-LIB commands that declare its heap and its predicates. */
export function readProgram(text) {
  const forms = read(text);
  if (forms.some(([head]) => !FORMS.includes(head))) {
    throw new Error("a program consists of its addresses, layers, predicates and procedures");
  }

  const formsOf = (keyword) => forms.filter(([head]) => head === keyword).map((f) => f.slice(1));

  const layers = formsOf("layer").map(([name, ...fields]) => ({ name, fields }));
  const predicates = formsOf("predicate").map(([name, parameters, body]) => {
    return { name, parameters, body };
  });
  const procedures = formsOf("procedure").map(readProcedure);
  const [[addresses] = []] = formsOf("addresses");

  const hasShares = mentions(forms, (name) => name === "share" || name === "borrows");

  const declarations = [
    ...(hasShares ? ["(set-option :heap-shares true)"] : []),
    addresses ? ["define-sort", "Loc", [], addresses] : "(declare-sort Loc 0)",
    ...layers.map(({ name, fields }) => ["declare-datatype", `${name}.t`, [[name, ...fields]]]),
    ["declare-heap", ...layers.map(({ name }) => ["Loc", `${name}.t`])],
    "(define-fun null () Loc (as nil Loc))",
    ...predicates.map(({ name, parameters, body }) => {
      return ["define-fun-rec", name, parameters, "Bool", body];
    }),
  ];
  return {
    layers,
    predicates: new Map(predicates.map((predicate) => [predicate.name, predicate])),
    procedures: new Map(procedures.map((procedure) => [procedure.name, procedure])),
    declarations: declarations.map(print).join("\n"),
  };
}

/** The operands of the clause for each keyword. */
function readClauses(clauses, keywords, owner) {
  const stray = clauses.find(([head]) => !keywords.includes(head));
  if (stray !== undefined) throw new Error(`${print(stray)} is not a clause of ${owner}`);

  const clause = (keyword) => clauses.find(([head]) => head === keyword)?.slice(1) ?? [];
  return Object.fromEntries(keywords.map((keyword) => [keyword, clause(keyword)]));
}

function readProcedure([name, parameters, ...clauses]) {
  const common = readClauses(clauses, CLAUSES, "a procedure");
  const cases = clauses
    .filter(([head]) => head === "case")
    .map(([, guard, ...own]) => ({ guard, ...readClauses(own, CONTRACT, "a case") }));

  const { returns: results, ghosts, locals, body } = common;
  return { name, parameters, results, ghosts, locals, contract: { common, cases }, body };
}
