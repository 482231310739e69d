/** Takes a list of a written proof apart, from left to right. */
import { printSExpression, type SExpression } from "../../../logic/s-expression.js";
import { excerpt } from "../../../syntax/source-errors.js";
import { Refusal } from "../proof.js";

export function malformed(cause: string, place: SExpression): Refusal {
  return new Refusal(`the proof is malformed: ${cause}, in ${excerpt(printSExpression(place))}`);
}

export function numeralOf(expression: SExpression): number {
  if (typeof expression === "string" && /^\d+$/.test(expression)) return Number(expression);
  throw malformed("a numeral is expected", expression);
}

/** `(tag item…)`. */
export class Form {
  readonly tag: string;
  private readonly items: readonly SExpression[];
  private position = 1;

  constructor(expression: SExpression) {
    if (typeof expression === "string" || typeof expression[0] !== "string") {
      throw malformed("a list that starts with a word is expected", expression);
    }
    this.tag = expression[0];
    this.items = expression;
  }

  fault(cause: string): Refusal {
    return malformed(cause, this.items);
  }

  next(): SExpression {
    if (this.position === this.items.length) throw this.fault("an item is missing");
    return this.items[this.position++];
  }

  symbol(): string {
    const token = this.next();
    if (typeof token !== "string") throw this.fault("a name is expected");
    return token.replace(/^\|(.*)\|$/s, "$1");
  }

  rest(): SExpression[] {
    const rest = this.items.slice(this.position);
    this.position = this.items.length;
    return rest;
  }

  /** The items of the next list if it has this tag, and else none. */
  clause(tag: string): SExpression[] {
    return this.isAt(tag) ? new Form(this.next()).rest() : [];
  }

  /** Reads each of the next lists that have this tag, to its end. */
  each<Result>(tag: string, read: (form: Form) => Result): Result[] {
    const results: Result[] = [];
    while (this.isAt(tag)) results.push(new Form(this.next()).whole(read));
    return results;
  }

  isAt(tag: string): boolean {
    const item = this.items.at(this.position);
    return typeof item === "object" && item[0] === tag;
  }

  whole<Result>(read: (form: Form) => Result): Result {
    const result = read(this);
    this.end();
    return result;
  }

  end(): void {
    const extra = this.items.at(this.position);
    if (extra !== undefined) throw malformed(`${this.tag} takes no such item here`, extra);
  }
}
