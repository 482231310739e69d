// The SL-COMP divisions, and runs of `slsmt bench` on them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { median } from "../figures.js";
import { SLSMT } from "../program.js";
import { run } from "./processes.js";

const BASELINE_RUNS = 21;

export const LIST_DIVISIONS = ["qf_shls_sat", "qf_shls_entl", "qf_shlid_entl"];

export class Corpus {
  #fullPass;
  #nodeStarts = [];

  constructor(folder, expected, timeout) {
    this.folder = folder;
    this.flags = ["--timeout", timeout, ...(expected ? ["--expected", expected] : [])];
    this.divisions = readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => name);
  }

  get hasFullPass() {
    return this.#fullPass !== undefined;
  }

  filesOf(division) {
    const names = readdirSync(join(this.folder, division)).filter((name) => name.endsWith(".smt2"));
    return names.sort().map((name) => join(this.folder, division, name));
  }

  /** What `slsmt bench --json` reports. */
  bench(paths, solver) {
    const command = solver.map((word) => `"${word}"`).join(" ");
    const flags = [...this.flags, "--json", "--solver", command];
    const { stdout, stderr } = run([...SLSMT, "bench", ...flags, ...paths]);

    if (stdout === "") throw new Error(stderr);
    return JSON.parse(stdout);
  }

  /** The median time of a command that ignores its file, timed just as a solver is. */
  baseline(command, runs = BASELINE_RUNS) {
    const files = this.divisions.flatMap((division) => this.filesOf(division));
    return this.bench(files.slice(0, runs), command).all.medianSeconds;
  }

  /** The time of `node -e 0`. */
  nodeStart() {
    if (this.#nodeStarts.length === 0) this.#sampleNodeStart();
    return median(this.#nodeStarts);
  }

  fullPass() {
    this.#fullPass ??= this.pass([...SLSMT, "--sl-comp"]);
    return this.#fullPass;
  }

  /** One run of every problem. The baseline is sampled throughout, since a machine's pace drifts. */
  pass(solver) {
    return this.divisions.map((name) => {
      this.#sampleNodeStart(5);
      const { all, problems } = this.bench(this.filesOf(name), solver);
      return { ...all, name, attempts: problems };
    });
  }

  #sampleNodeStart(runs) {
    this.#nodeStarts.push(this.baseline([process.execPath, "-e", "0"], runs));
  }
}
