/** Prints a result as a `define-fun` that reads back as input. */
import type { Elaborator } from "../../elaborate/elaborator.js";
import { type Notation, printDefineFun, printTerm } from "../../logic/printer.js";
import { printSymbol } from "../../logic/s-expression.js";
import { BOOL } from "../../logic/sorts.js";
import type { Definition } from "../../logic/symbols.js";
import type { Term, Variable } from "../../logic/terms.js";
import { foldTerm, subterms, variablesBoundIn } from "../../logic/traversal.js";

/** A formula that is larger as a tree is printed with `let`. */
const LARGEST_TREE = 5000;

/** Gives out names that neither the script nor an earlier call has. */
export class Namer {
  private readonly used: Set<string>;
  private readonly lastSuffixes = new Map<string, number>();

  constructor(
    private readonly elaborator: Elaborator,
    reserved: readonly string[] = [],
  ) {
    this.used = new Set(reserved);
  }

  fresh(stem: string): string {
    let name = stem;
    let suffix = this.lastSuffixes.get(stem) ?? 0;
    while (this.used.has(name) || this.elaborator.isTaken(name)) name = `${stem}_${++suffix}`;

    this.lastSuffixes.set(stem, suffix);
    this.used.add(name);
    return name;
  }
}

/** `reserved` are the names that the same response defines, in their order. */
export function printDefinition(
  name: string,
  definition: Definition,
  reserved: readonly string[],
  elaborator: Elaborator,
): string {
  const { parameters } = definition;
  const body = elaborator.writable(definition.body);
  const notation = notationFor({ parameters, body }, reserved, reserved.indexOf(name), elaborator);
  return printDefineFun(printSymbol(name), parameters, BOOL, printTerm(body, notation), notation);
}

export function printFormula(formula: Term, elaborator: Elaborator): string {
  const body = elaborator.writable(formula);
  return printTerm(body, notationFor({ parameters: [], body }, [], 0, elaborator));
}

/** The reserved names before `position` are defined by the time that the text is read. */
export function notationFor(
  { parameters, body }: Definition,
  reserved: readonly string[],
  position: number,
  elaborator: Elaborator,
): Notation {
  const namer = new Namer(elaborator, reserved);
  const names = new Map<Variable, string>();

  const bound = variablesBoundIn(subterms([body]));
  for (const variable of new Set([...parameters, ...bound])) {
    names.set(variable, printSymbol(namer.fresh(variable.name)));
  }

  const script = elaborator.formulaNotation(reserved.slice(0, position));
  return {
    ...script,
    variable: (variable) => names.get(variable) ?? script.variable(variable),
    newAbbreviation: treeSize(body) > LARGEST_TREE ? () => namer.fresh("t") : undefined,
  };
}

function treeSize(term: Term): number {
  return foldTerm<number>(term, (_, sizes) => sizes.reduce((total, size) => total + size, 1));
}
