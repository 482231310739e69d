/**
 * The six kinds of term have three layouts between them. V8 reads a field quickly only where it meets
 * at most four layouts, and most code meets every kind. `nodes.ts` says which fields a kind uses.
 */
import { nextIdentifier } from "./intern-table.js";
import type {
  Binder,
  BinderHints,
  Buckets,
  Compound,
  FunctionSymbol,
  Literal,
  Note,
  Term,
  Variable,
} from "./nodes.js";
import type { Operator } from "./operators.js";
import type { Sort } from "./sorts.js";

export const NONE: readonly never[] = [];

export class Leaf {
  readonly id = nextIdentifier();
  readonly operands = NONE;
  readonly newest: Variable | undefined;
  notes: Note | undefined = undefined;

  constructor(
    readonly kind: "literal" | "element" | "variable",
    readonly sort: Sort,
    readonly features: number,
    readonly value: Literal["value"] | undefined,
    readonly index: number | undefined,
    readonly name?: string,
    readonly dependants?: Buckets,
  ) {
    this.newest = kind === "variable" ? (this as Variable) : undefined;
  }
}

export class Application {
  readonly id = nextIdentifier();
  notes: Note | undefined = undefined;
  sibling: Compound | undefined = undefined;

  constructor(
    readonly kind: "operation" | "call",
    readonly sort: Sort,
    readonly features: number,
    readonly operands: readonly Term[],
    readonly newest: Variable | undefined,
    readonly hash: number,
    readonly symbol: FunctionSymbol | undefined,
    readonly operator?: Operator,
    readonly indices?: readonly string[],
  ) {}
}

export class Binding implements Binder {
  readonly id = nextIdentifier();
  readonly kind = "binder";
  notes: Note | undefined = undefined;
  sibling: Compound | undefined = undefined;

  constructor(
    readonly sort: Sort,
    readonly features: number,
    readonly operands: readonly Term[],
    readonly newest: Variable | undefined,
    readonly hash: number,
    readonly binder: Binder["binder"],
    readonly variables: readonly Variable[],
    readonly hints: BinderHints,
  ) {}
}
