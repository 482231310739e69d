// The rows that start one process a file. A row gives lines of the table.
import { showRatio, showTime } from "../figures.js";
import { ROOT, SLSMT } from "../program.js";
import { unpackArchive } from "./archive.js";
import { LIST_DIVISIONS } from "./corpus.js";

const EMBEDDED_SAMPLE = 15;
const MOST_TOTAL_SECONDS = 300;

const hasIntegers = (division) => division.includes("lia");
const isOnLists = ({ name }) => LIST_DIVISIONS.includes(name);

/** A target holds for each division, so the slowest stands for them all. */
function slowestMedian(work, divisions, baseline, baselineName, most) {
  if (divisions.length === 0) return [];

  const { name, medianSeconds } = divisions.reduce((slowest, division) => {
    return division.medianSeconds > slowest.medianSeconds ? division : slowest;
  });
  const measured = `${showRatio(medianSeconds, baseline, baselineName)} in \`${name}\``;
  return [{ work, measured, target: `${most} ×`, isMet: medianSeconds <= most * baseline }];
}

function files(corpus) {
  const divisions = corpus.fullPass().filter(({ name }) => !hasIntegers(name));
  const work = "A process a file, no integers";
  return slowestMedian(work, divisions, corpus.nodeStart(), "`node -e 0`", 2);
}

function integers(corpus) {
  const divisions = corpus.fullPass().filter(({ name }) => hasIntegers(name));
  const work = "A process a file, integers, z3 on PATH";
  return slowestMedian(work, divisions, corpus.nodeStart(), "`node -e 0`", 4);
}

function lists(corpus) {
  const divisions = corpus.fullPass().filter(isOnLists);
  const work = "A process a file, list divisions";
  return slowestMedian(work, divisions, corpus.nodeStart(), "`node -e 0`", 2);
}

function archive(corpus) {
  const divisions = corpus.pass(unpackArchive());
  for (const { name, attempts } of divisions) {
    // A solver that cannot start would look fast.
    if (!attempts.some(({ outcome }) => outcome === "solved"))
      throw new Error(`the archive solved nothing in ${name}`);
  }

  const line = (which, chosen, most) => {
    const work = `A process a file from the archive, ${which}`;
    return slowestMedian(work, chosen, corpus.nodeStart(), "`node -e 0`", most);
  };
  return [
    ...line("list divisions", divisions.filter(isOnLists), 1.5),
    ...line("worst division", divisions, 3),
  ];
}

function embedded(corpus) {
  const solver = [...SLSMT, "--sl-comp", "--backend", "embedded"];
  const divisions = corpus.divisions.filter(hasIntegers).map((name) => {
    const paths = corpus.filesOf(name);
    const stride = Math.ceil(paths.length / EMBEDDED_SAMPLE);
    const sample = paths.filter((_, index) => index % stride === 0);
    return { ...corpus.bench(sample, solver).all, name };
  });

  const bare = [process.execPath, `${ROOT}benchmarks/bare-z3-solver.js`];
  const work = "A process a file, integers, embedded backend";
  return slowestMedian(work, divisions, corpus.baseline(bare, 7), "bare `z3-solver`", 1.5);
}

function total(corpus) {
  const sum = (field) => corpus.fullPass().reduce((total, division) => total + division[field], 0);
  const seconds = sum("totalSeconds");
  const ratio = showRatio(seconds / sum("problems"), corpus.nodeStart(), "`node -e 0`");

  return [
    {
      work: "All problems, a process a file",
      measured: `${showTime(seconds)}; a problem takes ${ratio}`,
      target: `${MOST_TOTAL_SECONDS} s`,
      isMet: seconds < MOST_TOTAL_SECONDS,
    },
  ];
}

export const FILE_ROWS = { files, integers, lists, archive, embedded, total };
