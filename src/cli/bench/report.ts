/** The totals of a run, for each folder. */
import { dirname } from "node:path";
import type { Attempt, Outcome } from "./attempt.js";
import type { NotRun } from "./schedule.js";

interface Totals extends Readonly<Record<Outcome, number>> {
  readonly folder: string;
  readonly problems: number;
  readonly medianSeconds: number;
  readonly longestSeconds: number;
  readonly totalSeconds: number;
}

/** What `--json` prints. */
export interface Report {
  readonly folders: readonly Totals[];
  readonly all: Totals;
  readonly problems: readonly Attempt[];
  /** These are in no total. */
  readonly notRun: readonly NotRun[];
}

export function summarise(attempts: readonly Attempt[], notRun: readonly NotRun[]): Report {
  const folderOf = ({ path }: Attempt): string => dirname(path);
  const folders = [...new Set(attempts.map(folderOf))].map((folder) => {
    const inFolder = attempts.filter((attempt) => folderOf(attempt) === folder);
    return totalsOf(folder, inFolder);
  });

  return { folders, all: totalsOf("all", attempts), problems: attempts, notRun };
}

function totalsOf(folder: string, attempts: readonly Attempt[]): Totals {
  const count = (outcome: Outcome): number => {
    return attempts.filter((attempt) => attempt.outcome === outcome).length;
  };
  const times = attempts.map(({ seconds }) => seconds).sort((first, second) => first - second);
  const middle = (times.length - 1) / 2;

  return {
    folder,
    problems: attempts.length,
    solved: count("solved"),
    wrong: count("wrong"),
    unknown: count("unknown"),
    error: count("error"),
    medianSeconds:
      times.length > 0 ? (times[Math.floor(middle)] + times[Math.ceil(middle)]) / 2 : 0,
    longestSeconds: times.at(-1) ?? 0,
    totalSeconds: times.reduce((sum, seconds) => sum + seconds, 0),
  };
}

const COLUMNS: readonly [string, (totals: Totals) => string | number][] = [
  ["folder", (totals) => totals.folder],
  ["problems", (totals) => totals.problems],
  ["solved", (totals) => totals.solved],
  ["wrong", (totals) => totals.wrong],
  ["unknown", (totals) => totals.unknown],
  ["error", (totals) => totals.error],
  ["median s", (totals) => totals.medianSeconds.toFixed(3)],
  ["longest s", (totals) => totals.longestSeconds.toFixed(2)],
  ["total s", (totals) => totals.totalSeconds.toFixed(1)],
];

/** A line for each problem that was not solved, then the table. */
export function printReport({ folders, all, problems, notRun }: Report): string {
  const unsolved = problems
    .filter(({ outcome }) => outcome !== "solved")
    .map(({ outcome, path, expected, answer }) => {
      return `${outcome.padEnd(8)}${path}: expected ${expected}, got ${answer}`;
    });

  const missing = notRun.map(({ path, cause }) => `not run ${path}: ${cause}`);
  const caveat = notRun.length > 0 ? [`Not run, and not in the table: ${notRun.length}`] : [];

  const columns = COLUMNS.map(([heading, cell], index) => {
    const cells = [heading, ...[...folders, all].map((totals) => String(cell(totals)))];
    const width = Math.max(...cells.map((text) => text.length));
    return cells.map((text) => (index === 0 ? text.padEnd(width) : text.padStart(width)));
  });

  const rows = columns[0].map((_, row) => columns.map((cells) => cells[row]).join("  "));
  return [...unsolved, ...missing, ...rows, ...caveat].join("\n");
}
