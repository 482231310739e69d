/** cvc5 tunes itself by the logic, so it is told the script's own where that is a standard one. */
import { type Dialect, timeLimit, WIDEST_LOGIC } from "./dialect.js";

const STANDARD_LOGIC =
  /^HO_ALL$|^(QF_)?(?=.)(AX?)?(UF)?(BV)?(FP)?(DT)?(S)?([IR]DL|[LN](I|R|IR)A)?$/;

const RENAMED_OPTIONS = new Map([
  [":random-seed", ":seed"],
  [":rlimit", ":rlimit-per"],
  [":reproducible-resource-limit", ":rlimit-per"],
]);

/** The options that steer the search, and change neither the output nor the meaning of a formula. */
const TUNING_OPTIONS = [
  /^:(seed|sat-random-seed|rlimit-per|decision|simplification|bv-solver)$/,
  /^:(finite-model-find|fmf-bound|mbqi|full-saturate-quant|e-matching|user-pat|term-db-mode)$/,
  /^:(enum-inst|cegqi|cbqi|nl-ext|nl-cov|inst|trigger|multi-trigger|relevant-triggers)(-[a-z-]+)?$/,
  /^:(quant-ind|dt-stc-ind|int-wf-ind|conjecture-gen|macros-quant|strings-fmf)$/,
  /^:(uf-lazy-ll|sets-ex[pt]|fmf-fun|check-models)$/,
];

export const CVC5_DIALECT: Dialect = {
  solver: "cvc5",
  fixesOptionsAtStart: true,
  limitOptions: [],
  firstAttempt: { command: "(check-sat)", milliseconds: Infinity },
  laterAttempts: () => [],
  logicFor: (logic) => (logic !== undefined && STANDARD_LOGIC.test(logic) ? logic : WIDEST_LOGIC),
  limit: (_, { work, time }) => timeLimit(":tlimit-per", Math.min(work, time)),

  optionKeyword(keyword) {
    const own = RENAMED_OPTIONS.get(keyword) ?? keyword;
    return TUNING_OPTIONS.some((pattern) => pattern.test(own)) ? own : undefined;
  },
};
