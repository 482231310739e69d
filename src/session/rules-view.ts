/** The text of a model that is given by rules. */
import type { Budget } from "../logic/budget.js";
import { layOut } from "../logic/layout.js";
import { type Notation, printSortedVariables, printTerm } from "../logic/printer.js";
import type { ModelRule, RuleModel, RuleUse } from "../logic/rule-model.js";
import type { SExpression } from "../logic/s-expression.js";
import { pairUp, substituter } from "../logic/substitution.js";
import { newVariable, type Term } from "../logic/terms.js";

/** What stands for the heap in the response to `get-model`. */
export function printRules(
  { rules, inlined = [], goal }: RuleModel,
  notation: Notation,
  budget: Budget,
): string {
  const print = (term: Term): string => printTerm(term, notation, budget);
  const entries = rules.map((rule, position) => ruleText(rule, position, notation, budget));
  const opened = inlined.map((predicate) => ["inline", notation.functionSymbol(predicate)]);
  return layOut([
    "rules",
    ...entries,
    ...opened,
    ["goal", ...goal.map((use) => useText(use, print))],
  ]);
}

/** The variables are numbered, since several may have one name. */
function ruleText(
  rule: ModelRule,
  position: number,
  notation: Notation,
  budget: Budget,
): SExpression {
  const bound = [...rule.variables, ...rule.fresh];
  const names = bound.map(({ sort }, index) => newVariable(`_v${index}`, sort));
  const rename = substituter(pairUp(bound, names));
  const print = (term: Term): string => printTerm(rename(term), notation, budget);
  const [variables, fresh] = [
    names.slice(0, rule.variables.length),
    names.slice(rule.variables.length),
  ];

  const claims = rule.claims.map(({ address, condition }) => [print(address), print(condition)]);
  const steps = rule.steps.map(({ position: chosen, witnesses, uses }) => {
    const calls = uses.map((use) => useText(use, print));
    return ["case", `${chosen}`, ["witnesses", ...witnesses.map(print)], ...calls];
  });
  return [
    ...["rule", `${position}`, printSortedVariables(variables, notation), print(rule.call)],
    ["guard", print(rule.guard)],
    ["claims", ...claims],
    ...(rule.size ? [["size", print(rule.size)]] : []),
    ["rank", ...rule.rank.map(print)],
    ["fresh", printSortedVariables(fresh, notation)],
    ...steps,
  ];
}

function useText({ rule, values }: RuleUse, print: (term: Term) => string): SExpression {
  return ["use", `${rule}`, ...values.map(print)];
}
