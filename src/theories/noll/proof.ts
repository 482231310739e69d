/** The homomorphisms of a valid entailment, as `get-proof` prints them. */
import { and } from "../../logic/builders.js";
import type { SExpression } from "../../logic/s-expression.js";
import type { Term } from "../../logic/terms.js";
import { REFUTED, type Unsatisfiable } from "../../logic/verdict.js";
import { newPrinter } from "./notation.js";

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

function termsOf({ left, matches }: ProofCase): Term[] {
  const matched = matches.flatMap((match) => [match.right ?? [], match.left, match.reasons].flat());
  return [...left, ...matched];
}
