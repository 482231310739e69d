/** The options of z3 and cvc5 that have no row in the table, yet are accepted. */
import { CVC5_DIALECT } from "../backend/cvc5-dialect.js";
import { Z3_DIALECT } from "../backend/z3-dialect.js";

/** They ask for what slsmt does anyway, or concern only the other solver's logs and layout. */
const WITHOUT_EFFECT = [
  /^:(smt|sat|nlsat|nnf|pi|rewriter|tactic|combined-solver|solver|parallel|model|model-evaluator|pp)\./,
  /^:(model-(compress|validate|completion)|type-check|well-sorted-check|warning)$/,
  /^:(incremental|interactive|quiet|cpu-time|stats(-[a-z]+)*|check-models|check-unsat-cores)$/,
  /^:((strings|arrays|fp|sets)-(exp|ext)|strings-guess-model|minimal-unsat-cores|force-logic)$/,
  /^:(strict-parsing|interactive-prompt|type-checking|condense-function-values|bitblast|lang)$/,
  /^:(bv-print-consts-as-indexed-symbols|model-u-print|dag-thresh|print-cores-full|ctrl-c)$/,
  /^:(produce-(interpolants|abducts|difficulty)|ext-rew-prep(-agg)?|quant-cf|cond-var-split-quant)$/,
];

/** Those of cvc5 that take a word, which its command line lets stand apart from the flag. */
const WITH_MODES =
  /^:(decision|simplification|bv-solver|bitblast|user-pat|term-db-mode|inst-when|trigger-sel|nl-ext|force-logic|model-u-print|cbqi-mode)$/;

export function hasModes(keyword: string): boolean {
  return WITH_MODES.test(keyword);
}

/** z3 ignores case, and takes `_` for `-`. */
export function normalKeyword(keyword: string): string {
  return keyword.toLowerCase().replaceAll("_", "-");
}

/** A parameter of one of z3's modules, such as `:opt.priority`. It takes effect where z3 reads the text. */
export function isModuleParameter(keyword: string): boolean {
  return /^:(opt|fp|fixedpoint|sls|algebraic|arith|nla|parser|ackermannization)\./i.test(keyword);
}

/** Each goes to the backend, which drops those that are not its own. */
export function isForeignOption(keyword: string): boolean {
  const isTuning = [Z3_DIALECT, CVC5_DIALECT].some((dialect) => dialect.optionKeyword(keyword));
  return isTuning || WITHOUT_EFFECT.some((pattern) => pattern.test(normalKeyword(keyword)));
}
