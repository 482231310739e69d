import type { Solver } from "../logic/foreign.js";
import type { Term } from "../logic/terms.js";

/** Tuning options: the printed value of each keyword. */
export type Options = ReadonlyMap<string, string>;

/** One way to ask for an answer. */
export interface Attempt {
  readonly command: string;
  /** The most work that it may do, where later attempts should get a turn. */
  readonly milliseconds: number;
}

/** What one check may use. Either may be `Infinity`. */
export interface Allowance {
  /** Milliseconds by the work clock. */
  readonly work: number;
  /** Milliseconds of real time. */
  readonly time: number;
}

/** How a backend tells of the work that it has done since its last `reset`. */
export interface Meter {
  readonly command: string;
  /** Matches the response, and captures the count. */
  readonly response: RegExp;
  readonly countsPerMillisecond: number;
}

/** Commands that set a limit before a check, and lift it afterwards. */
export interface Limit {
  readonly set: string;
  readonly lift: string;
}

/** Where the solvers differ in what they must be told. */
export interface Dialect {
  readonly solver: Solver;
  /** Whether options can only be set before anything else. */
  readonly fixesOptionsAtStart: boolean;
  /** The options that `limit` passes on, and that are not set otherwise. */
  readonly limitOptions: readonly string[];
  /** The attempt that comes first. It is cheap for the easy checks that most are. */
  readonly firstAttempt: Attempt;
  /** What to try, in order, if the first attempt gives `unknown`. */
  laterAttempts(assertions: readonly Term[], scriptLogic: string | undefined): Attempt[];
  /** Whether a `sat` from this attempt may be wrong, and so does not count. */
  doubts?(attempt: Attempt, assertions: readonly Term[]): boolean;
  /** The logic to set, given the script's. */
  logicFor(scriptLogic: string | undefined): string;
  /** The backend's keyword for a tuning option, if the option is safe to pass on. */
  optionKeyword(keyword: string): string | undefined;
  limit(attempt: Attempt, allowance: Allowance, options: Options): Limit;
  /** With none, the backend's work is the real time that it takes. */
  readonly meter?: Meter;
}

export const WIDEST_LOGIC = "ALL";

/** Whether a solver that was given the first logic takes formulas of the second. */
export function admits(given: string, wanted: string): boolean {
  return given === wanted || (given === WIDEST_LOGIC && !wanted.startsWith("HO_"));
}

export function printOption(keyword: string, value: string | number): string {
  return `(set-option ${keyword} ${value})\n`;
}

/** Both solvers take a whole number of milliseconds, with 0 for no limit. */
export function timeLimit(keyword: string, milliseconds: number): Limit {
  if (milliseconds >= 2 ** 31) return { set: "", lift: "" };
  return {
    set: printOption(keyword, Math.max(1, Math.ceil(milliseconds))),
    lift: printOption(keyword, 0),
  };
}
