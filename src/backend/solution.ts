/**
 * A backend's `sat`. All that it tells describes one model. Symbols that the assertions do not
 * mention take the defaults of their sorts, as in any `Model`; and once the `Model` is built, its
 * functions stand in for the backend's, which may differ where the assertions do not care.
 */
import type { Budget } from "../logic/budget.js";
import { ite } from "../logic/builders.js";
import { defaultValue } from "../logic/default-values.js";
import type { Model } from "../logic/model.js";
import { type Notation, printDefineFun, printTerm } from "../logic/printer.js";
import { instantiate, pairUp, substituter } from "../logic/substitution.js";
import type { DeclaredFunction } from "../logic/symbols.js";
import { call, type Term, type Variable, withOperands } from "../logic/terms.js";
import { foldTerm, freeVariables } from "../logic/traversal.js";
import type { BackendSatisfiable } from "./backend.js";
import type { Witness } from "./checker.js";
import { LiveModel, type Reading, type Recheck } from "./live-model.js";
import { buildModel, tabulate } from "./model-builder.js";
import type { Queue } from "./queue.js";
import { type Vocabulary, vocabularyOf } from "./vocabulary.js";

export class Solution implements BackendSatisfiable {
  readonly answer = "sat";
  readonly basis = "backend";

  private liveModel: LiveModel | undefined;
  private vocabulary: Vocabulary | undefined;
  private builtModel: Model | undefined;

  constructor(
    private readonly assertions: readonly Term[],
    private readonly witness: Witness,
    private readonly recheck: Recheck,
    private readonly queue: Queue,
  ) {}

  /** A property, so that it survives when a caller spreads the verdict into one of its own. */
  readonly model = (budget: Budget): Promise<Model> => {
    return this.queue.run(budget, async () => {
      const vocabulary = vocabularyOf([...this.assertions, ...this.live.evaluatedTerms]);
      return (this.builtModel ??= await buildModel(vocabulary, this.live, budget));
    });
  };

  async values(terms: readonly Term[], budget: Budget): Promise<Term[]> {
    return (await this.read(terms, budget)).map((reading) => reading.value);
  }

  async printValues(terms: readonly Term[], notation: Notation, budget: Budget): Promise<string[]> {
    const readings = await this.read(terms, budget);
    return readings.map(({ value, text }) => {
      const isSpeltAlike = notation.sort?.(value.sort) === undefined && !isHidden(text, notation);
      return (isSpeltAlike ? text : undefined) ?? printTerm(value, notation, budget);
    });
  }

  async printDefinitions(
    symbols: readonly (Variable | DeclaredFunction)[],
    notation: Notation,
    budget: Budget,
  ): Promise<string[]> {
    const { functions } = await this.model(budget);
    const constants = symbols.filter((symbol) => symbol.kind === "variable");
    const texts = await this.printValues(constants, notation, budget);
    // The default of a sort that only the backend knows is a constant.
    const ranges = symbols.flatMap((symbol) =>
      symbol.kind === "variable" ? [] : defaultValue(symbol.range),
    );
    const standIns = [...freeVariables(ranges)];
    const close = substituter(pairUp(standIns, await this.values(standIns, budget)));

    let position = 0;

    return symbols.map((symbol) => {
      if (symbol.kind === "variable") {
        return printDefineFun(
          notation.variable(symbol),
          [],
          symbol.sort,
          texts[position++],
          notation,
        );
      }

      const { parameters, body } = functions.get(symbol) ?? tabulate(symbol, new Map());
      const text = printTerm(close(body), notation, budget);
      return printDefineFun(
        notation.functionSymbol(symbol),
        parameters,
        symbol.range,
        text,
        notation,
      );
    });
  }

  /** Made on first use, because most callers want the answer alone. */
  private get live(): LiveModel {
    return (this.liveModel ??= new LiveModel(this.assertions, this.witness, this.recheck));
  }

  private get mentioned(): Vocabulary {
    return (this.vocabulary ??= vocabularyOf(this.assertions));
  }

  private read(terms: readonly Term[], budget: Budget): Promise<Reading[]> {
    return this.queue.run(budget, () => {
      const withDefaults = substituter(this.defaultsFor(terms));
      const memo = new Map<Term, Term>();
      const settled = terms.map((term) => {
        const combine = (node: Term, operands: Term[]): Term =>
          this.settle(withOperands(node, operands));
        return foldTerm(withDefaults(term), combine, memo);
      });

      // Those that are left are inside recursive definitions.
      for (const [constant, value] of this.defaultsFor(settled)) this.live.require(constant, value);
      return this.live.read(settled, budget);
    });
  }

  private defaultsFor(terms: readonly Term[]): Map<Variable, Term> {
    const { constants } = vocabularyOf(terms);
    const free = [...constants].filter((constant) => !this.mentioned.constants.has(constant));
    return new Map(free.map((constant) => [constant, defaultValue(constant.sort)]));
  }

  /** Replaces an application on which the backend no longer has a say. */
  private settle(term: Term): Term {
    if (term.kind !== "call") return term;

    const { symbol, operands } = term;
    const definition = this.builtModel?.functions.get(symbol);
    const result = (): Term =>
      definition ? instantiate(definition, operands) : defaultValue(term.sort);

    if (symbol.kind === "declared") {
      const isOpen = this.builtModel === undefined && this.mentioned.functions.has(symbol);
      return isOpen ? term : result();
    }
    if (symbol.kind !== "selector" || this.builtModel === undefined) return term;
    return ite(call(symbol.owner.tester, operands), term, result());
  }
}

/** Whether the script has taken a word of the text for a declaration of its own. */
function isHidden(text: string | undefined, { builtinOperator, builtinSort }: Notation): boolean {
  const isTaken = (word: string): boolean =>
    (builtinOperator?.(word) ?? word) !== word || (builtinSort?.(word) ?? word) !== word;
  return text?.match(/[^\s()]+/g)?.some(isTaken) ?? false;
}
