import type { Sort } from "./sorts.js";
import type { Term } from "./terms.js";

export interface ForeignUse {
  readonly name: string;
  readonly indices: readonly string[];
  readonly qualifier: Sort | undefined;
  readonly operands: readonly Term[];
  /** Whether z3 may convert operands between `Bool`, `Int` and `Real` to make them fit. */
  readonly mayConvert: boolean;
}

/** Asks the backends about their own languages. `undefined` means that none takes what was asked. */
export interface BackendLanguages {
  term(use: ForeignUse): Term | undefined;
  sort(name: string, indices: readonly number[], operands: readonly Sort[]): Sort | undefined;
}
