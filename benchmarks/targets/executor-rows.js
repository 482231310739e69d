// What a symbolic executor asks at each statement, with its state sent anew each time.
import { showRatio, showTime } from "../figures.js";
import { SLSMT } from "../program.js";
import { runScript, saveScript } from "./processes.js";

const REPEATS = 3;

/** Ten times the atoms may take this many times as long, and still count as linear. */
const MOST_GROWTH = 15;

const many = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join(" ");

function prelude(size) {
  return `(declare-sort Loc 0)
(declare-datatype Node ((node (value Int) (next Loc))))
(declare-heap (Loc Node))
(declare-const x Loc)
${many(size + 1, (at) => `(declare-const c${at} Loc) (declare-const v${at} Int)`)}
`;
}

/** Cells with a fact each. The first fact differs from step to step, so no two states are one term. */
function state(size, step) {
  const facts = many(size, (at) => `(< v${at} (+ v${at + 1} ${at === 0 ? step : at}))`);
  return `(and ${facts} (sep ${many(size, (at) => `(pto c${at} (node v${at} c${at + 1}))`)}))`;
}

const field = (address) => `(exists ((d Int) (u Loc)) (pto ${address} (node d u)))`;

const COMMANDS = {
  frames: (size, step) => `(get-frame F ${state(size, step)} ${field(`c${(7 * step) % size}`)})`,
  abduction: (size, step) => `(get-biabduct M F ${state(size, step)} ${field("x")})`,
  "`get-pure`": (size, step) => `(get-pure I () ${state(size, step)})`,
};

/** Seconds for one command in a session of `count`, its start included. */
function meanSeconds(kind, size, count) {
  const text = prelude(size) + many(count, (step) => `${COMMANDS[kind](size, step)}\n`);
  const { stdout, seconds } = runScript(SLSMT, saveScript("executor", text), REPEATS);
  if (/^fail$/m.test(stdout)) throw new Error(`${kind} failed beside ${size} cells`);
  return seconds / count;
}

function fieldReads(corpus) {
  const rows = [
    { size: 10, count: 1000, most: 0.05 },
    { size: 500, count: 50, most: 1 },
  ];

  return rows.map(({ size, count, most }) => {
    const mean = meanSeconds("frames", size, count);
    return {
      work: `A field read beside ${size} cells and facts, in a session`,
      measured: showRatio(mean, corpus.nodeStart(), "`node -e 0`"),
      target: `${most} ×`,
      isMet: mean <= most * corpus.nodeStart(),
    };
  });
}

/** Both sessions read the same number of atoms, so their starts weigh alike. */
function growth() {
  return Object.keys(COMMANDS).map((kind) => {
    const [small, large] = [50, 500].map((size) => meanSeconds(kind, size, 10_000 / size));
    return {
      work: `From 50 to 500 atoms, ${kind}`,
      measured: `${(large / small).toFixed(1)} × (${showTime(small)}, then ${showTime(large)})`,
      target: `${MOST_GROWTH} ×`,
      isMet: large <= MOST_GROWTH * small,
    };
  });
}

export const EXECUTOR_ROWS = { "field-reads": fieldReads, growth };
