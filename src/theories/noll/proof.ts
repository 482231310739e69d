/** What the user is told: the homomorphisms of a valid entailment, and why an invalid one fails. */
import { and } from "../../logic/builders.js";
import { type Notation, PLAIN_NOTATION, printSort, printTerm } from "../../logic/printer.js";
import { printSymbol, type SExpression } from "../../logic/s-expression.js";
import type { Sort } from "../../logic/sorts.js";
import { isNil, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { REFUTED, type Unsatisfiable } from "../../logic/verdict.js";

export interface Match {
  /** Left out for a left segment that is empty and serves no right atom. */
  readonly right?: Term;
  readonly left: readonly Term[];
  readonly reasons: readonly Term[];
}

export interface ProofCase {
  readonly left: readonly Term[];
  readonly matches: readonly Match[];
}

const FORMAT_VERSION = "1";

const auxiliaries = new WeakSet<Variable>();

/** A variable of the procedure's own, which a proof shows with a number. */
export function auxiliaryVariable(name: string, sort: Sort): Variable {
  const variable = newVariable(name, sort);
  auxiliaries.add(variable);
  return variable;
}

/** Cases are kept as functions, because most proofs are never asked for. */
export class Proof {
  private readonly cases: (() => ProofCase)[] = [];

  get verdict(): Unsatisfiable {
    return { ...REFUTED, proof: () => this.print() };
  }

  add(describe: () => ProofCase): void {
    this.cases.push(describe);
  }

  private print(): SExpression {
    const described = this.cases.map((describe) => describe());
    const print = newPrinter(described.flatMap(termsOf));
    const printMatch = ({ right, left, reasons }: Match): SExpression => {
      const atoms = left.map(print);
      const head = right === undefined ? ["empty", ...atoms] : ["match", print(right), atoms];
      return [...head, ":when", print(and(reasons))];
    };

    const cases = described.map(({ left, matches }) => {
      return ["case", ":left", left.map(print), ...matches.map(printMatch)];
    });
    return ["homomorphism", ":version", FORMAT_VERSION, ...cases];
  }
}

export const PURE_PART_FAILS = "the pure part of the right side does not follow from the left";

export function explainMismatch(kind: "unmatched" | "left-over", atom: Term): string {
  const text = newPrinter([atom])(atom);
  if (kind === "unmatched") return `nothing on the left is sure to make up ${text}`;
  return `the right side does not cover ${text}`;
}

function termsOf({ left, matches }: ProofCase): Term[] {
  const matched = matches.flatMap((match) => [match.right ?? [], match.left, match.reasons].flat());
  return [...left, ...matched];
}

/** With `let`, because an atom's operands may share subterms. It makes no name that the terms have. */
function newPrinter(terms: readonly Term[]): (term: Term) => string {
  const taken = new Set<string>();
  for (const term of subterms(terms)) {
    if (term.kind === "call") taken.add(term.symbol.name);
    if (term.kind === "variable") taken.add(term.name);
  }
  const apart = (name: string): string => (taken.has(name) ? apart(`${name}!`) : name);

  const numbers = new Map<Variable, number>();
  let abbreviations = 0;

  const notation: Notation = {
    ...PLAIN_NOTATION,
    newAbbreviation: () => apart(`?${++abbreviations}`),
    variable(variable) {
      if (isNil(variable)) return `(as nil ${printSort(variable.sort)})`;
      if (!auxiliaries.has(variable)) return PLAIN_NOTATION.variable(variable);

      if (!numbers.has(variable)) numbers.set(variable, numbers.size + 1);
      return printSymbol(apart(`${variable.name}!${numbers.get(variable)}`));
    },
  };
  return (term) => printTerm(term, notation);
}
