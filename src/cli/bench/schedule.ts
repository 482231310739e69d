/** Works through the problems, several at a time. */
import { Presets, SingleBar } from "cli-progress";
import { type Attempt, judge } from "./attempt.js";
import type { LaunchFailure } from "./launcher.js";
import type { Measurement } from "./measurement.js";
import type { Problem } from "./problems.js";
import type { ResultsFile } from "./results-file.js";

/** A problem that has no measurement, through no fault of the solver. */
export interface NotRun {
  readonly path: string;
  readonly cause: string;
}

/** After this many failures in a row, more launches would only load the scheduler. */
const MOST_FAILURES = 10;
const GIVEN_UP = `not tried, after ${MOST_FAILURES} failures of the launcher in a row`;

/** Both lists keep the order of the problems. */
export async function runAll(
  problems: readonly Problem[],
  run: (path: string) => Promise<Measurement | LaunchFailure>,
  jobs: number,
  file?: ResultsFile,
): Promise<{ attempts: Attempt[]; notRun: NotRun[] }> {
  const measurements = new Map(file?.earlier);
  const failures = new Map<Problem, string>();
  const queue = problems.filter((problem) => !measurements.has(problem)).values();
  let failuresInARow = 0;

  // The bar is drawn on stderr, and only if that is a terminal. Line wrapping is left on, because
  // nothing would restore it after Ctrl-C.
  const format = "{bar} {value}/{total}  {duration_formatted}";
  const style = { format, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar(style, Presets.shades_classic);

  const work = async (): Promise<void> => {
    for (const problem of queue) {
      const result = await run(problem.path);
      bar.increment();

      if ("failure" in result) {
        failures.set(problem, `the launcher failed: ${result.failure}`);
        if (++failuresInARow >= MOST_FAILURES) return;
      } else {
        failuresInARow = 0;
        measurements.set(problem, result);
        file?.append(problem, result);
      }
    }
  };

  bar.start(problems.length, measurements.size);
  try {
    await Promise.all(Array.from({ length: Math.min(jobs, problems.length) }, work));
  } finally {
    bar.stop();
  }

  const attempts = problems.flatMap((problem) => {
    const measurement = measurements.get(problem);
    return measurement === undefined ? [] : judge(problem, measurement);
  });
  const notRun = problems
    .filter((problem) => !measurements.has(problem))
    .map((problem) => ({ path: problem.path, cause: failures.get(problem) ?? GIVEN_UP }));
  return { attempts, notRun };
}
