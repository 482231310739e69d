/** The file from which a run resumes. Users keep it, so docs/bench.md fixes its format. */
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { reading, writing } from "../file-errors.js";
import { UsageError } from "../usage-error.js";
import type { Measurement } from "./measurement.js";
import type { Problem } from "./problems.js";
import { asMeasurement, fieldsOf } from "./records.js";

/** What must be equal for two measurements to belong in one table. */
export interface Conditions {
  readonly solver: readonly string[];
  /** A digest of slsmt's code, or `null` for another solver. */
  readonly build: string | null;
  readonly timeoutSeconds: number;
  readonly launcher: readonly string[];
}

interface Row {
  readonly sha256: string;
  readonly measurement: Measurement;
}

const FORMAT = "slsmt-bench-results";
const VERSION = 1;
const OPENING = `{"format":"${FORMAT}"`;

export class ResultsFile {
  /** The measurements that the file already held for the problems of this run. */
  readonly earlier = new Map<Problem, Measurement>();
  private readonly digests: Map<Problem, string>;

  /** A file that is refused is left as it was. */
  constructor(
    private readonly path: string,
    conditions: Conditions,
    problems: readonly Problem[],
  ) {
    this.digests = new Map(problems.map((problem) => [problem, digestOf(problem.path)]));

    const bytes = existsSync(path) ? reading(path, () => readFileSync(path)) : Buffer.alloc(0);
    const wholeLines = bytes.subarray(0, bytes.lastIndexOf("\n") + 1);
    const [heading, ...lines] = wholeLines.toString().split("\n").slice(0, -1);

    if (heading !== undefined) this.requireFormat(fieldsOf(heading));
    else if (!OPENING.startsWith(bytes.toString("utf8", 0, OPENING.length))) this.requireFormat({});

    if (lines.length === 0) {
      const fields = { format: FORMAT, version: VERSION, ...conditions };
      writing(path, () => writeFileSync(path, `${JSON.stringify(fields)}\n`));
      return;
    }

    this.requireConditions(fieldsOf(heading), conditions);
    this.recall(this.readRows(lines));

    // What follows the last line end is a write that was cut short.
    if (wholeLines.length < bytes.length)
      writing(path, () => truncateSync(path, wholeLines.length));
  }

  append(problem: Problem, measurement: Measurement): void {
    const fields = { path: this.keyOf(problem), sha256: this.digests.get(problem), ...measurement };
    writing(this.path, () => appendFileSync(this.path, `${JSON.stringify(fields)}\n`));
  }

  private requireFormat({ format, version }: Record<string, unknown>): void {
    if (format !== FORMAT) throw this.refusal("is not a results file");
    if (version !== VERSION) {
      throw this.refusal(`has format version ${version}, and this slsmt reads version ${VERSION}`);
    }
  }

  private requireConditions(heading: Record<string, unknown>, conditions: Conditions): void {
    for (const [name, value] of Object.entries(conditions)) {
      const [before, now] = [JSON.stringify(heading[name]), JSON.stringify(value)];
      if (before !== now) throw this.refusal(`was made with ${name} ${before}, not ${now}`);
    }
  }

  private readRows(lines: readonly string[]): Map<string, Row> {
    const rows = new Map<string, Row>();

    for (const [index, line] of lines.entries()) {
      const { path, sha256, ...rest } = fieldsOf(line);
      const measurement = asMeasurement(rest);
      if (typeof path !== "string" || typeof sha256 !== "string" || measurement === undefined) {
        throw this.refusal(`has no result on line ${index + 2}`, "delete that line");
      }
      rows.set(path, { sha256, measurement });
    }
    return rows;
  }

  private recall(rows: ReadonlyMap<string, Row>): void {
    for (const [problem, digest] of this.digests) {
      const row = rows.get(this.keyOf(problem));
      if (row === undefined) continue;

      if (row.sha256 !== digest) {
        throw this.refusal(`was made before ${problem.path} changed`, "delete that problem's line");
      }
      this.earlier.set(problem, row.measurement);
    }
  }

  /** The same from any working directory, and after the file has moved with its problems. */
  private keyOf(problem: Problem): string {
    return relative(dirname(this.path), problem.path);
  }

  private refusal(fault: string, remedy?: string): UsageError {
    const advice = `${remedy === undefined ? "" : `${remedy}, or `}name another file with --results`;
    return new UsageError(`${this.path} ${fault}; ${advice}`);
  }
}

export function digestOf(path: string): string {
  const bytes = reading(path, () => readFileSync(path));
  return createHash("sha256").update(bytes).digest("hex");
}
