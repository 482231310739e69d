/**
 * Learns from z3 and cvc5 what they know and we do not. Neither has a command that gives the sort of
 * a term, but both name it when they refuse the term as the operand of a function that takes another.
 * So each question is a short script that ends in that mistake, for a process of its own.
 */
import { createRequire } from "node:module";
import type { BackendLanguages, ForeignUse } from "../logic/backend-languages.js";
import { Budget } from "../logic/budget.js";
import { Feature, featuresOfSort, OWN_THEORIES } from "../logic/features.js";
import { foreignName, FUNCTION_INDEX, type Solver } from "../logic/foreign.js";
import { printTerm } from "../logic/printer.js";
import { readSExpressions } from "../logic/s-expression.js";
import { BOOL, builtinSort, type Sort } from "../logic/sorts.js";
import { newVariable, operation, type Term } from "../logic/terms.js";
import type { BackendChoice, BackendSettings } from "./backend.js";
import { Declarations } from "./declarations.js";
import { environmentFor, findOnPath, findProgram } from "./programs.js";
import { END_OF_REQUEST } from "./protocol.js";
import { readSort } from "./response-sorts.js";

const PATIENCE_MILLISECONDS = 20_000;

const PREAMBLES = { z3: "", cvc5: "(set-logic HO_ALL)\n" };

/** Each captures text that begins with the sort. */
const COMPLAINTS = {
  z3: /^\(error "line \d+ column \d+: unknown constant probe! \(([^"]*)\)\s*declared:/,
  cvc5: /^\(error "[^]*\nhas type: ([^]*)\nnot type: Probe!/,
};

/** z3 reads a set as an array, which may be infinite, so it is not asked about ours. */
const UNKNOWN_TO = { z3: OWN_THEORIES | Feature.cvc5, cvc5: Feature.spatial | Feature.z3 };

export function solverOf(choice: BackendChoice): Solver {
  return choice === "cvc5" ? "cvc5" : "z3";
}

/** How to start this solver, if it is installed. */
export function choiceFor(solver: Solver, chosen: BackendChoice): BackendChoice | undefined {
  if (solver === solverOf(chosen)) return chosen;
  if (solver === "z3") return "auto";
  return findOnPath("cvc5") === undefined ? undefined : "cvc5";
}

export class Languages implements BackendLanguages {
  /** The reply to each script. */
  private readonly replies = new Map<string, string>();

  constructor(private readonly settings: BackendSettings) {}

  term({ name, indices, qualifier, operands, mayConvert }: ForeignUse): Term | undefined {
    const functions = indices.filter((index) => index === FUNCTION_INDEX).length;
    const samples = operands.map((operand, position) => {
      return position < functions ? operand : newVariable("operand", operand.sort);
    });

    for (const solver of this.solversFor(samples.map(({ features }) => features))) {
      const operator = foreignName(solver, name, qualifier !== undefined);
      const sort = this.sortOf(
        operation(operator, samples, qualifier ?? BOOL, indices),
        solver,
        mayConvert,
      );
      if (sort !== undefined) return operation(operator, operands, sort, indices);
    }
    return undefined;
  }

  sort(name: string, indices: readonly number[], operands: readonly Sort[]): Sort | undefined {
    for (const solver of this.solversFor(operands.map(featuresOfSort))) {
      const written = builtinSort(foreignName(solver, name), operands, indices);
      const sort = this.sortOf(newVariable("sample", written), solver, false);
      if (sort !== undefined) return sort;
    }
    return undefined;
  }

  /** The chosen backend has the first word, since the two may differ on a name that both know. */
  private solversFor(parts: readonly number[]): Solver[] {
    const solvers: Solver[] = this.settings.choice === "cvc5" ? ["cvc5", "z3"] : ["z3", "cvc5"];
    return solvers.filter((solver) =>
      parts.every((features) => (features & UNKNOWN_TO[solver]) === 0),
    );
  }

  private sortOf(sample: Term, solver: Solver, mayConvert: boolean): Sort | undefined {
    const choice = choiceFor(solver, this.settings.choice);
    if (choice === undefined || (sample.features & UNKNOWN_TO[solver]) !== 0) return undefined;

    const declarations = new Declarations(solver);
    const script = [
      PREAMBLES[solver],
      solver === "z3" ? `(set-option :int-real-coercions ${mayConvert})\n` : "",
      "(declare-sort Probe! 0)\n(declare-fun probe! (Probe!) Bool)\n",
      declarations.declare([sample], Budget.unlimited()),
      `(assert (probe! ${printTerm(sample, declarations.names)}))\n(echo "${END_OF_REQUEST}")\n`,
    ].join("");

    const complaint = COMPLAINTS[solver].exec(this.run(choice, script));
    const [expression] = readSExpressions(complaint?.[1] ?? "") ?? [];
    const sort = expression && readSort(expression, declarations.sortsByName(), solver);
    return sort && (featuresOfSort(sort) & UNKNOWN_TO[solver]) === 0 ? sort : undefined;
  }

  /** Reading a command does not yield, so neither does this. */
  private run(choice: BackendChoice, input: string): string {
    const known = this.replies.get(input);
    if (known !== undefined) return known;

    const { spawnSync } = createRequire(import.meta.url)(
      "node:child_process",
    ) as typeof import("node:child_process");
    const program = findProgram(choice, this.settings.megabytes);
    const { stdout, error } = spawnSync(program.file, program.arguments, {
      input,
      encoding: "utf8",
      env: environmentFor(program),
      timeout: PATIENCE_MILLISECONDS,
      killSignal: "SIGKILL",
    });

    if (error === undefined) this.replies.set(input, stdout);
    return stdout ?? "";
  }
}
