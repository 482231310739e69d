/** A symbol with a sort parameter in its signature stands for a family of symbols: its instances. */
import { entryOf } from "./containers.js";
import { Feature, hasFeature } from "./features.js";
import { sortParametersOf } from "./sort-parameters.js";
import { type Sort, substituteSort } from "./sorts.js";
import {
  constructorsOf,
  type AbstractPredicate,
  type DeclaredFunction,
  type Definition,
  defineRecursively,
  definitionOf,
  type FunctionSymbol,
  newAbstractPredicate,
  newFunction,
  newRecursiveFunction,
  type RecursiveFunction,
} from "./symbols.js";
import { binder, call, newVariable, operation, type Term, type Variable } from "./terms.js";
import { foldTerm, subterms, variablesBoundIn } from "./traversal.js";

export type SortArguments = ReadonlyMap<Sort, Sort>;

type Member = Variable | DeclaredFunction | AbstractPredicate | RecursiveFunction;

/** The members of one family, by their signatures. All share the table. */
const families = new WeakMap<Member, Map<string, Member>>();

export function signatureOf(symbol: Member): readonly Sort[] {
  return symbol.kind === "variable" ? [symbol.sort] : [...symbol.domain, symbol.range];
}

export function isPolymorphic(symbol: Member): boolean {
  return sortParametersOf(signatureOf(symbol)).length > 0;
}

/** Those that have been made so far and have no parameter left. */
export function groundInstancesOf<Kind extends Member>(symbol: Kind): Kind[] {
  const members = [...(families.get(symbol)?.values() ?? [symbol])] as Kind[];
  return members.filter((member) => !isPolymorphic(member));
}

export function instanceOf<Kind extends Member>(symbol: Kind, sorts: SortArguments): Kind {
  const instantiation = new Instantiation(sorts);
  return instantiation.finish(instantiation.member(symbol));
}

export function instantiateSorts(definition: Definition, sorts: SortArguments): Definition {
  const instantiation = new Instantiation(sorts);
  return instantiation.finish(instantiation.definition(definition));
}

function keyOf(signature: readonly Sort[]): string {
  return signature.map(({ id }) => id).join();
}

class Instantiation {
  /** Each new recursive function, and the one whose definition it is to get. */
  private readonly originals = new Map<RecursiveFunction, RecursiveFunction>();

  constructor(private readonly sorts: SortArguments) {}

  finish<Result>(result: Result): Result {
    const group = new Map<RecursiveFunction, Definition>();
    for (const [instance, original] of this.originals)
      group.set(instance, this.definition(definitionOf(original)));

    defineRecursively(group);
    return result;
  }

  definition({ parameters, body }: Definition): Definition {
    const bound = [...parameters, ...variablesBoundIn(subterms([body]))];
    const copies = new Map(
      bound.map((variable) => {
        const sort = this.sort(variable.sort);
        return [variable, sort === variable.sort ? variable : newVariable(variable.name, sort)];
      }),
    );
    const copyOf = (variable: Variable): Variable => copies.get(variable) ?? this.member(variable);

    const combine = (term: Term, operands: Term[]): Term => {
      if (term.kind === "variable") return copyOf(term);
      if (term.kind === "call") return call(this.symbol(term.symbol), operands);
      if (term.kind === "operation")
        return operation(term.operator, operands, this.sort(term.sort), term.indices);
      if (term.kind !== "binder") return term;
      return binder(
        term.binder,
        term.variables.map(copyOf),
        operands[0],
        operands.slice(1),
        term.hints,
      );
    };
    const keep = (term: Term): Term | undefined =>
      hasFeature(term, Feature.polymorphic) ? undefined : term;
    return { parameters: parameters.map(copyOf), body: foldTerm(body, combine, undefined, keep) };
  }

  member<Kind extends Member>(symbol: Kind): Kind {
    const family = entryOf(
      families,
      symbol,
      () => new Map([[keyOf(signatureOf(symbol)), symbol as Member]]),
    );
    const signature = signatureOf(symbol).map((sort) => this.sort(sort));
    const instance = entryOf(family, keyOf(signature), () => this.newMember(symbol, signature));

    families.set(instance, family);
    return instance as Kind;
  }

  private newMember(symbol: Member, signature: readonly Sort[]): Member {
    const [domain, range] = [signature.slice(0, -1), signature.at(-1)!];
    if (symbol.kind === "variable") return newVariable(symbol.name, range);
    if (symbol.kind === "abstract") return newAbstractPredicate(symbol.name, domain);
    if (symbol.kind === "declared") return newFunction(symbol.name, domain, range);

    const instance = newRecursiveFunction(symbol.kind, symbol.name, domain, range);
    this.originals.set(instance, symbol);
    return instance;
  }

  private symbol(symbol: FunctionSymbol): FunctionSymbol {
    if (symbol.kind === "selector" || symbol.kind === "tester") {
      const owner = this.symbol(symbol.owner) as typeof symbol.owner;
      return symbol.kind === "tester" ? owner.tester : owner.selectors[symbol.position];
    }
    if (symbol.kind !== "constructor") return this.member(symbol);

    return constructorsOf(this.sort(symbol.range))[constructorsOf(symbol.range).indexOf(symbol)];
  }

  private sort(sort: Sort): Sort {
    return substituteSort(sort, this.sorts);
  }
}
