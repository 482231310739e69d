import type { Term, Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";

/** The names that `let`, binders, patterns and parameters bring in. The innermost one wins. */
export class LocalScope {
  /** Whether a value of a model has been mentioned so far. */
  hasAbstractValues = false;

  private readonly meanings = new Map<string, Term[]>();
  private readonly boundVariables = new Set<Variable>();

  find(name: string): Term | undefined {
    return this.meanings.get(name)?.at(-1);
  }

  names(): Iterable<string> {
    return [...this.meanings.keys()].filter((name) => this.find(name) !== undefined);
  }

  bind(names: readonly string[], terms: readonly Term[]): void {
    names.forEach((name, position) => {
      const stack = this.meanings.get(name);
      if (stack === undefined) this.meanings.set(name, [terms[position]]);
      else stack.push(terms[position]);
    });
  }

  unbind(names: readonly string[]): void {
    for (const name of names) this.meanings.get(name)?.pop();
  }

  bindVariables(variables: readonly Variable[]): void {
    this.bind(namesOf(variables), variables);
    for (const variable of variables) this.boundVariables.add(variable);
  }

  unbindVariables(variables: readonly Variable[]): void {
    this.unbind(namesOf(variables));
    for (const variable of variables) this.boundVariables.delete(variable);
  }

  /** A variable of an enclosing binder or definition that the term mentions. */
  boundVariableIn(term: Term): Variable | undefined {
    if (this.boundVariables.size === 0) return undefined;
    return [...freeVariables([term])].find((variable) => this.boundVariables.has(variable));
  }
}

function namesOf(variables: readonly Variable[]): string[] {
  return variables.map((variable) => variable.name);
}
