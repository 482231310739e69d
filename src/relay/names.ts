/** The names that a command brings in and those that it uses, read off its S-expression. */
import { readSExpressions, type SExpression } from "../logic/s-expression.js";

export interface Names {
  readonly declared: ReadonlySet<string>;
  /** Those of the declared names that are selectors. */
  readonly selectors: ReadonlySet<string>;
  /** The sorts, constants and functions that it takes from outside. */
  readonly used: ReadonlySet<string>;
}

const DECLARATION = /^(declare|define)-/;

/** The command's name and operands; none if it is malformed. */
export function partsOf(text: string): readonly SExpression[] {
  return listOf(readSExpressions(text)?.[0]);
}

export function namesOf(text: string): Names {
  return new NameCollector().collect(partsOf(text));
}

function listOf(expression: SExpression | undefined): readonly SExpression[] {
  return typeof expression === "object" ? expression : [];
}

function add(names: Set<string>, symbol: SExpression | undefined): void {
  if (typeof symbol === "string") names.add(symbol.startsWith("|") ? symbol.slice(1, -1) : symbol);
}

/** A variable hides its name in the whole command, except where that name is applied. */
class NameCollector {
  private readonly declared = new Set<string>();
  private readonly selectors = new Set<string>();
  private readonly applied = new Set<string>();
  private readonly atoms = new Set<string>();
  private readonly bound = new Set<string>();
  private readonly pending: (SExpression | undefined)[] = [];

  collect([command, ...operands]: readonly SExpression[]): Names {
    this.readCommand(String(command), operands);

    while (this.pending.length > 0) {
      const next = this.pending.pop();
      if (typeof next === "object") this.readTerm(next);
      else add(this.atoms, next);
    }

    const { declared, selectors, applied, atoms, bound } = this;
    const mentioned = [...applied, ...[...atoms].filter((name) => !bound.has(name))];
    return { declared, selectors, used: new Set(mentioned.filter((name) => !declared.has(name))) };
  }

  private readCommand(command: string, operands: readonly SExpression[]): void {
    const [first, second] = operands;

    if (command === "declare-datatypes") {
      for (const head of listOf(first)) add(this.declared, listOf(head)[0]);
      for (const body of listOf(second)) this.readDatatype(listOf(body));
    } else if (command === "declare-datatype") {
      add(this.declared, first);
      this.readDatatype(listOf(second));
    } else if (command === "define-funs-rec") {
      for (const head of listOf(first)) this.readDefinition(listOf(head));
      this.visit(listOf(second));
    } else if (/^define-fun/.test(command)) {
      this.readDefinition(operands);
    } else if (DECLARATION.test(command) && command !== "declare-heap") {
      add(this.declared, first);
      this.visit(operands.slice(1));
    } else {
      this.visit(operands);
    }
  }

  private readDefinition([name, parameters, ...rest]: readonly SExpression[]): void {
    add(this.declared, name);
    this.bind(parameters);
    this.visit(rest);
  }

  /** In z3's old notation the sort's name comes first, and is read as one more constructor. */
  private readDatatype(body: readonly SExpression[]): void {
    for (const constructor of body[0] === "par" ? listOf(body[2]) : body) {
      const [name, ...fields] = typeof constructor === "string" ? [constructor] : constructor;
      add(this.declared, name);
      add(this.declared, `is-${String(name).replaceAll("|", "")}`);

      for (const [selector, sort] of fields.map(listOf)) {
        add(this.declared, selector);
        add(this.selectors, selector);
        this.pending.push(sort);
      }
    }
  }

  private readTerm(term: readonly SExpression[]): void {
    const [head, first, second] = term;

    if (
      typeof head === "string" &&
      /^(let|forall|exists|lambda)$/.test(head) &&
      term.length === 3
    ) {
      add(this.applied, head);
      this.bind(first);
      this.pending.push(second);
    } else if (head === "match") {
      this.pending.push(first);
      for (const [pattern, body] of listOf(second).map(listOf)) {
        for (const name of [pattern].flat()) add(this.bound, name);
        this.pending.push(body);
      }
    } else if (head === "!") {
      this.pending.push(first);
      this.readAttributes(term);
    } else {
      add(this.applied, head);
      this.visit(term);
    }
  }

  private readAttributes(term: readonly SExpression[]): void {
    for (const [index, keyword] of term.entries()) {
      if (keyword === ":named") add(this.declared, term[index + 1]);
      if (keyword === ":pattern") this.visit(listOf(term[index + 1]));
    }
  }

  /** Each binding is a name, with its sort or its value. */
  private bind(bindings: SExpression | undefined): void {
    for (const [name, meaning] of listOf(bindings).map(listOf)) {
      add(this.bound, name);
      this.pending.push(meaning);
    }
  }

  private visit(expressions: readonly SExpression[]): void {
    for (const expression of expressions) this.pending.push(expression);
  }
}
