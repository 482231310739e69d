/**
 * Whether a model satisfies the assumed lemmas that speak of abstract predicates. With the model's
 * definitions in the place of their names, such a lemma is an entailment like any other.
 */
import type { Assumption } from "../../evidence/proof/proof.js";
import type { Budget } from "../../logic/budget.js";
import { distinct, equal, not, rebuild } from "../../logic/builders.js";
import { entryOf, groupBy } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { instantiate } from "../../logic/substitution.js";
import { isNil, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm, freeVariables } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import type { Satisfiable, Verdict } from "../../logic/verdict.js";

type Solve = (assertions: readonly Term[], budget: Budget) => Promise<Verdict>;

const TURN_FOR_LEMMA = { milliseconds: 500, share: 1 / 2 };

/** The first that the model is not known to satisfy. */
export async function doubtfulAssumption(
  answer: Satisfiable,
  assumptions: Iterable<Assumption>,
  budget: Budget,
  solve: Solve,
): Promise<Assumption | undefined> {
  for (const assumption of assumptions) {
    if (![assumption.left, assumption.right].some((side) => hasFeature(side, Feature.abstract)))
      continue;
    if (answer.isOversized) return assumption;

    const holds = await budget.turn(TURN_FOR_LEMMA, async (turn) => {
      const denial = denialIn(await answer.model(turn), assumption);
      return denial.includes(FALSE) || (await solve(denial, turn)).answer === "unsat";
    });
    if (!holds) return assumption;
  }
  return undefined;
}

/** Formulas that are unsatisfiable only if the lemma holds in the model. */
function denialIn(model: Model, { variables, left, right }: Assumption): Term[] {
  const constants = [...freeVariables([left, right])].filter((one) => !variables.includes(one));
  const nils = [...model.constants.keys()].filter(isNil);
  const values = [...constants, ...nils].map((one) => equal(one, valueOfConstant(model, one)));
  return withNamedElements([interpreted(left, model), not(interpreted(right, model)), ...values]);
}

function interpreted(formula: Term, model: Model): Term {
  return foldTerm<Term>(formula, (term, operands) => {
    const isOpen =
      term.kind === "call" && (term.symbol.kind === "declared" || term.symbol.kind === "abstract");
    if (term.kind === "operation" && term.operator === "sep" && operands.includes(FALSE))
      return FALSE;
    if (!isOpen) return rebuild(term, operands);

    const definition = model.functions.get(term.symbol);
    return definition ? instantiate(definition, operands) : defaultValue(term.sort);
  });
}

/** A query has constants where a model has the elements of a declared sort. */
function withNamedElements(formulas: readonly Term[]): Term[] {
  const names = new Map<Term, Variable>();
  const named = formulas.map((formula) => {
    return foldTerm<Term>(formula, (term, operands) => {
      if (term.kind !== "element") return rebuild(term, operands);
      return entryOf(names, term, () => newVariable("element", term.sort));
    });
  });

  const groups = [...groupBy(names.values(), ({ sort }) => sort).values()];
  return [...named, ...groups.filter((group) => group.length > 1).map(distinct)];
}
