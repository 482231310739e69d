// The rows that give one process a long script. A row gives lines of the table.
import { readFileSync } from "node:fs";
import { median, showRatio } from "../figures.js";
import { ROOT, SLSMT } from "../program.js";
import { LIST_DIVISIONS } from "./corpus.js";
import { runScript, saveScript } from "./processes.js";
import { arithmeticChecks, entailments as entailmentScript, longScript } from "./scripts.js";

const Z3 = ["z3", "-in"];
const CHECKS = 10_000;
const REPEATS = 3;
const LONGEST_SESSION_MILLISECONDS = 600_000;

/** Memory counts as flat if the last third of a session has no more than this share over the second. */
const MOST_GROWTH = 0.1;

function requireDecided(output) {
  if (/^unknown$/m.test(output)) throw new Error("a check that is timed was answered unknown");
}

/** slsmt with a file of this folder loaded first. */
function watchedBy(file, ...flags) {
  const [node, program] = SLSMT;
  return [node, ...flags, "--require", `${ROOT}benchmarks/targets/${file}`, program];
}

/** The median live heap in the second and the last third of a run. Collecting spoils its time. */
function liveMegabytes(script) {
  const { stderr } = runScript(watchedBy("live-heap.cjs", "--expose-gc"), script, 1);
  const samples = stderr.trim().split("\n").map(Number);
  const third = Math.ceil(samples.length / 3);
  return [samples.slice(-2 * third, -third), samples.slice(-third)].map(median);
}

/** The problems as one script, with `(reset)` between them. */
function saveSession(name, paths) {
  const problems = paths.map((path) => readFileSync(path, "utf8").replace(/^\(exit\)/m, ""));
  return saveScript(name, problems.join("\n(reset)\n"));
}

function sessionLines(corpus, divisions, { name, work, most, repeats, milliseconds }) {
  const paths = divisions.flatMap((division) => corpus.filesOf(division));
  if (paths.length === 0) return [];

  const script = saveSession(name, paths);
  const { stdout, seconds } = runScript(SLSMT, script, repeats, milliseconds);
  requireDecided(stdout);

  const answers = stdout.match(/^(un)?sat$/gm)?.length ?? 0;
  if (answers < paths.length) throw new Error(`${script} ended after ${answers} answers`);

  const mean = seconds / paths.length;
  return [
    {
      work,
      measured: showRatio(mean, corpus.nodeStart(), "`node -e 0`"),
      target: `${most} ×`,
      isMet: mean <= most * corpus.nodeStart(),
    },
  ];
}

function reset(corpus) {
  const divisions = LIST_DIVISIONS.filter((name) => corpus.divisions.includes(name));
  return sessionLines(corpus, divisions, {
    name: "reset",
    work: "A session of the list divisions with `(reset)`, a problem",
    most: 0.1,
    repeats: REPEATS,
  });
}

function session(corpus) {
  return sessionLines(corpus, corpus.divisions, {
    name: "session",
    work: "A session of all divisions with `(reset)`, a problem",
    most: 0.25,
    repeats: 1,
    milliseconds: LONGEST_SESSION_MILLISECONDS,
  });
}

function certify(corpus, { timeout }) {
  const paths = corpus.divisions.flatMap((division) => corpus.filesOf(division));
  const script = saveSession("certify", paths);
  const [plain, checked] = [[], ["--certify"]].map((flags) => {
    const command = [...SLSMT, "--timeout", timeout, ...flags];
    return runScript(command, script, 1, LONGEST_SESSION_MILLISECONDS);
  });

  const answered = paths.length - (checked.stdout.match(/^unknown$/gm)?.length ?? 0);
  const ratio = showRatio(checked.seconds, plain.seconds, "that without");
  return [
    {
      work: "A session of all divisions with `--certify`",
      measured: `${ratio}; ${answered} of ${paths.length} answered`,
      target: "2 ×; 97%",
      isMet: checked.seconds <= 2 * plain.seconds && answered >= 0.97 * paths.length,
    },
  ];
}

function entailments(corpus) {
  const script = saveScript("entailments", entailmentScript(CHECKS));
  const { stdout, seconds } = runScript(SLSMT, script, REPEATS);
  requireDecided(stdout);

  const [halfway, last] = liveMegabytes(script);
  const mean = seconds / CHECKS;
  const ratio = showRatio(mean, corpus.nodeStart(), "`node -e 0`");

  return [
    {
      work: "A session of 10,000 small entailments, a check",
      measured: `${ratio}; live heap ${halfway.toFixed(1)} MB, then ${last.toFixed(1)} MB`,
      target: "0.025 ×; flat memory",
      isMet: mean <= corpus.nodeStart() / 40 && last <= halfway * (1 + MOST_GROWTH),
    },
  ];
}

function passThrough() {
  const script = saveScript("pass-through", arithmeticChecks(CHECKS));
  const [ours, z3] = [SLSMT, Z3].map((command) => runScript(command, script, REPEATS));
  if (ours.stdout !== z3.stdout) throw new Error(`slsmt and z3 disagree on ${script}`);

  return [
    {
      work: "A session of 10,000 small QF_LIA checks",
      measured: showRatio(ours.seconds, z3.seconds, "z3"),
      target: "2 ×",
      isMet: ours.seconds <= 2 * z3.seconds,
    },
  ];
}

function readingLine(size, isOneAssertion) {
  const name = `${size}-mb-${isOneAssertion ? "one" : "many"}`;
  const script = saveScript(name, longScript(size * 1e6, isOneAssertion));
  const watched = watchedBy("peak-memory.cjs");

  const repeats = size > 1 ? 1 : REPEATS;
  const [ours, z3] = [watched, Z3].map((command) => runScript(command, script, repeats));
  const megabytes = Math.round(Number(ours.stderr) / 1024);

  return {
    work: `Reading ${size} MB, as ${isOneAssertion ? "one assertion" : "many assertions"}`,
    measured: `${showRatio(ours.seconds, z3.seconds, "z3")}; ${megabytes} MB`,
    target: "10 ×; 1 GB",
    isMet: ours.seconds <= 10 * z3.seconds && megabytes < 1024,
  };
}

function reading() {
  return [false, true].flatMap((isOne) => [1, 10].map((size) => readingLine(size, isOne)));
}

export const SESSION_ROWS = {
  reset,
  session,
  certify,
  entailments,
  "pass-through": passThrough,
  reading,
};
