/** Questions about the pure facts of one goal. Each is answered by the cheapest means that can. */
import { and, not } from "../logic/builders.js";
import { isOperation, isPlain, type Term } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { CaseSplitter } from "../pure/arithmetic/case-splitter.js";
import { decideByLearning, decideInProcess } from "../pure/arithmetic/decide.js";
import { relevantAmong } from "./large-heaps.js";
import { LayoutFacts } from "./layout-facts.js";
import { isLocationDisequation } from "./locations.js";
import { normalise } from "./normal-form.js";
import { type Setting } from "./setting.js";

export class Facts {
  private readonly plain: readonly Term[];
  private readonly relevantTo?: (question: Term) => Term[];
  /** Made for the first question, and `null` if the facts are beyond it. */
  private splitter?: CaseSplitter | null;
  private layout?: LayoutFacts;
  private readonly quickAnswers = new Map<Term, boolean | undefined>();
  private readonly fullAnswers = new Map<Term, boolean>();

  /** Precondition: the formulas are in normal form, and none is a conjunction. */
  constructor(
    readonly formulas: ReadonlySet<Term>,
    readonly setting: Setting,
  ) {
    this.plain = [...formulas].filter(isPlain);
    this.relevantTo = relevantAmong(this.plain);
  }

  static of(formulas: readonly Term[], setting: Setting): Facts {
    return new Facts(new Set(conjuncts(formulas.map(normalise))), setting);
  }

  get arePlain(): boolean {
    return this.plain.length === this.formulas.size;
  }

  /** In process, without bags and sets. False may also mean that it is not known. */
  plainlyImply(formula: Term): boolean {
    const normal = normalise(formula);
    if (!isOperation(normal, "and")) return this.quickAnswer(normal) === true;
    return conjuncts([normal]).every((part) => this.quickAnswer(part) === true);
  }

  /** Those of the claims that plainly follow. It asks about all of them first. */
  consequencesAmong(claims: readonly Term[]): readonly Term[] {
    if (this.quickAnswer(normalise(and(claims))) === true) return claims;
    return claims.filter((claim) => this.plainlyImply(claim));
  }

  plainlyRefute(formula: Term): boolean {
    const normal = normalise(formula);
    return !this.formulas.has(normal) && this.quickAnswer(normalise(not(normal))) === true;
  }

  /** It is known not to follow from the facts that have no bag or set. */
  plainlyLack(formula: Term): boolean {
    return this.quickAnswer(normalise(formula)) === false;
  }

  /** With all theories. False may also mean that the decider could not tell. */
  async imply(formula: Term): Promise<boolean> {
    const open = conjuncts([normalise(formula)]).filter((part) => this.quickAnswer(part) !== true);
    if (open.length === 0) return true;

    // Bags may settle a question on integers, but hardly one on locations.
    const isSettled = (part: Term): boolean => {
      return (
        this.quickAnswer(part) === false &&
        (this.arePlain ||
          this.layout?.settles(part) === true ||
          isLocationDisequation(part, this.setting.addresses))
      );
    };
    return !open.some(isSettled) && this.fullAnswer(and(open));
  }

  private quickAnswer(formula: Term): boolean | undefined {
    if (formula === TRUE || this.formulas.has(formula) || this.formulas.has(FALSE)) return true;
    if (!isPlain(formula)) return undefined;

    if (!this.quickAnswers.has(formula)) this.quickAnswers.set(formula, this.decide(formula));
    return this.quickAnswers.get(formula);
  }

  private decide(formula: Term): boolean | undefined {
    const { budget } = this.setting;
    if (this.relevantTo !== undefined) {
      const { answer } = decideInProcess([...this.relevantTo(formula), not(formula)], budget);
      return answer === "unsat" ? true : undefined;
    }

    if (this.setting.followsLayout) {
      const follows = (this.layout ??= new LayoutFacts(this.formulas, this.setting)).imply(formula);
      if (follows !== undefined || this.layout.mayChoose(formula)) return follows;
    }

    if (this.splitter === undefined) this.splitter = CaseSplitter.of(this.plain) ?? null;
    const follows = this.splitter?.refutes(formula, false, budget);
    if (follows !== undefined) return follows;

    const { answer } = decideByLearning([...this.plain, not(formula)], budget);
    return answer === "unknown" ? undefined : answer === "unsat";
  }

  private async fullAnswer(formula: Term): Promise<boolean> {
    if (!this.fullAnswers.has(formula)) {
      const { decide, budget } = this.setting;
      const verdict = await decide([...this.formulas, not(formula)], budget);
      this.fullAnswers.set(formula, verdict.answer === "unsat");
    }
    return this.fullAnswers.get(formula) === true;
  }
}
