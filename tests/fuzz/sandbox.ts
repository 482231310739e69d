// Runs trials in a worker process, and replaces it when it hangs or dies.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { buildSync } from "esbuild";
import { startChild } from "../../src/backend/child.js";
import { GENERATOR, ORACLE, type Progress, type Result, type Trial } from "./messages.js";

export interface Limits {
  /** How long a plugin, whose budget is far shorter, may take before it counts as hung. */
  pluginMilliseconds: number;
  oracleMilliseconds: number;
  megabytes: number;
}

/** Inside the checkout, where the bundle finds its packages. */
const BUNDLES = ".cache/fuzz";
const START_MILLISECONDS = 120_000;

export class Sandbox {
  private readonly folder: string;
  private worker;

  constructor(
    entry: string,
    private readonly limits: Limits,
  ) {
    mkdirSync(BUNDLES, { recursive: true });
    this.folder = mkdtempSync(join(BUNDLES, "worker-"));
    buildSync({
      entryPoints: { worker: entry },
      outdir: this.folder,
      bundle: true,
      format: "esm",
      platform: "node",
      packages: "external",
    });
  }

  async run(trial: Trial): Promise<Result> {
    const { child, lines, errors } = (this.worker ??= await this.start());
    child.input.write(`${JSON.stringify(trial)}\n`);

    let progress: Progress = { answers: {} };
    let line;
    while ((line = await within(this.timeFor(progress.stage), lines.next()))?.value) {
      progress = { script: progress.script, ...JSON.parse(line.value) };
      if (progress.stage === undefined) return progress;
    }

    const lastWords = line && (await within(1000, errors))?.match(/^\w*(Error|FATAL).*/m)?.[0];
    await this.stop();

    const { stage, ...result } = progress;
    if (stage === undefined) throw new Error(`the worker failed before any plugin: ${lastWords}`);
    if (stage === ORACLE || (stage === GENERATOR && !line)) return result;

    const detail = line ? (lastWords ?? "the worker died") : "it ignored its time limit";
    return { ...result, failure: { kind: line ? "crash" : "hang", plugins: [stage], detail } };
  }

  async close() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  private timeFor(stage?: string) {
    if (stage === undefined) return START_MILLISECONDS;
    return stage === ORACLE ? this.limits.oracleMilliseconds : this.limits.pluginMilliseconds;
  }

  /** As a backend is started, so that a hung worker does not outlive us. */
  private async start() {
    const memory = `--max-old-space-size=${this.limits.megabytes}`;
    const program = { file: process.execPath, arguments: [memory, join(this.folder, "worker.js")] };
    const child = await startChild(program);

    const errors = child.errors.toArray().then(
      (chunks) => chunks.join(""),
      () => "",
    );
    return { child, errors, lines: createInterface(child.output)[Symbol.asyncIterator]() };
  }

  private async stop() {
    await this.worker?.child.kill();
    this.worker = undefined;
  }
}

/** `undefined` if it takes too long. */
async function within(milliseconds: number, work) {
  let timer;
  const expiry = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
  return Promise.race([work, expiry]).finally(() => clearTimeout(timer));
}
