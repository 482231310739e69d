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
  if (typeof symbol === "string") names.add(unquoted(symbol));
}

function unquoted(symbol: string): string {
  return symbol.startsWith("|") ? symbol.slice(1, -1) : symbol;
}

/** Where the scope of some variables begins (1) or ends (-1). */
interface Border {
  readonly variables: ReadonlySet<string>;
  readonly change: 1 | -1;
}

/** A variable hides its name within its scope, except where that name is applied. */
class NameCollector {
  private readonly declared = new Set<string>();
  private readonly selectors = new Set<string>();
  private readonly mentioned = new Set<string>();
  /** How many of the open scopes bind each name. */
  private readonly binders = new Map<string, number>();
  private readonly pending: (SExpression | Border | undefined)[] = [];

  collect([command, ...operands]: readonly SExpression[]): Names {
    this.readCommand(String(command), operands);

    while (this.pending.length > 0) {
      const next = this.pending.pop();
      if (next === undefined) continue;

      if (typeof next === "string") this.readAtom(next);
      else if ("change" in next) this.cross(next);
      else this.readTerm(next);
    }

    const { declared, selectors, mentioned } = this;
    for (const name of declared) mentioned.delete(name);
    return { declared, selectors, used: mentioned };
  }

  private readAtom(atom: string): void {
    if (!this.binders.get(unquoted(atom))) add(this.mentioned, atom);
  }

  private cross({ variables, change }: Border): void {
    for (const name of variables) this.binders.set(name, (this.binders.get(name) ?? 0) + change);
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
      for (const [index, head] of listOf(first).entries()) {
        this.readDefinition([...listOf(head), listOf(second)[index]]);
      }
    } else if (command === "define-sort") {
      add(this.declared, first);
      this.visitWithin(listOf(second), operands.slice(2));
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
    this.bind(parameters, rest);
  }

  /** In z3's old notation the sort's name comes first, and is read as one more constructor. */
  private readDatatype(body: readonly SExpression[]): void {
    const [parameters, constructors] = body[0] === "par" ? body.slice(1).map(listOf) : [[], body];

    for (const constructor of constructors ?? []) {
      const [name, ...fields] = typeof constructor === "string" ? [constructor] : constructor;
      add(this.declared, name);
      add(this.declared, `is-${String(name).replaceAll("|", "")}`);

      for (const [selector, sort] of fields.map(listOf)) {
        add(this.declared, selector);
        add(this.selectors, selector);
        this.visitWithin(parameters, [sort]);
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
      add(this.mentioned, head);
      this.bind(first, [second]);
    } else if (head === "match") {
      this.pending.push(first);
      for (const [pattern, body] of listOf(second).map(listOf)) {
        this.visitWithin([pattern].flat(), [body]);
      }
    } else if (head === "!") {
      this.pending.push(first);
      this.readAttributes(term);
    } else {
      add(this.mentioned, head);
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
  private bind(bindings: SExpression | undefined, scope: readonly SExpression[]): void {
    const pairs = listOf(bindings).map(listOf);
    const names = pairs.map(([name]) => name);

    for (const [, meaning] of pairs) this.pending.push(meaning);
    this.visitWithin(names, scope);
  }

  /** What is pushed last is read first. */
  private visitWithin(names: readonly SExpression[], scope: readonly SExpression[]): void {
    const variables = new Set<string>();
    for (const name of names) add(variables, name);

    this.pending.push({ variables, change: -1 });
    this.visit(scope);
    this.pending.push({ variables, change: 1 });
  }

  private visit(expressions: readonly SExpression[]): void {
    for (const expression of expressions) this.pending.push(expression);
  }
}
