/** The commands for verifiers, and what they keep: lemmas, and the search for further frames. */
import type { Heading, Sides, VerifierCommand, WrittenTerm } from "../elaborate/commands.js";
import type { Elaborator } from "../elaborate/elaborator.js";
import { isPure } from "../heaps/conversion.js";
import { Budget, BudgetExhausted } from "../logic/budget.js";
import { not } from "../logic/builders.js";
import { InputError } from "../logic/diagnostics.js";
import { BOOL } from "../logic/sorts.js";
import { pairUp, substituter } from "../logic/substitution.js";
import { isExistential, newVariable, operation, type Term, type Variable } from "../logic/terms.js";
import { FALSE } from "../logic/values.js";
import { GiveUp } from "../logic/verdict.js";
import type { Workspace } from "../queries/workspace.js";
import type { Conjecture } from "../theories/induction/library.js";
import type { Assertion, AssertionStack, Level } from "./assertion-stack.js";
import { check } from "./check.js";
import { Namer, printDefinition } from "./definition-view.js";
import { contextFor, type Environment } from "./dispatch.js";
import type { LastCheck } from "./last-check.js";

/** What these commands see of a session. */
export interface Surroundings {
  readonly elaborator: Elaborator;
  readonly stack: AssertionStack;
  readonly environment: Environment;
  readonly budget: Budget;
  /** Makes a check the one that `get-model` and its like ask about. */
  record(check: LastCheck): void;
}

interface FrameSearch extends Heading {
  readonly level: Level;
  readonly frames: AsyncGenerator<Term>;
  /** The search takes its budget from these, so each command puts in its own. */
  readonly present: { surroundings: Surroundings };
}

type CommandOf<Kind> = Extract<VerifierCommand, { kind: Kind }>;

const ENTAILMENT_ANSWERS = { unsat: "valid", sat: "invalid", unknown: "unknown" } as const;

/** The searches are not complete, so they end after this long even if there is no time limit. */
const SEARCH_MILLISECONDS = 12_000;

/** The least time to find a derivation for a lemma that is known to be valid. */
const DERIVATION_MILLISECONDS = 2000;

export class Verifier {
  private lemmas: { readonly level: Level; readonly lemma: Conjecture }[] = [];
  private frameSearch: FrameSearch | undefined;

  lemmasOn(stack: AssertionStack): Conjecture[] {
    this.lemmas = this.lemmas.filter(({ level }) => stack.isOpen(level));
    return this.lemmas.map(({ lemma }) => lemma);
  }

  async respond(command: VerifierCommand, surroundings: Surroundings): Promise<string> {
    if (command.kind === "prove-lemma") return this.proveLemma(command, surroundings);
    if (command.kind === "check-entail") {
      return ENTAILMENT_ANSWERS[(await checkEntailment(command, [], surroundings)).answer.answer];
    }

    const isUnlimited = surroundings.budget.remaining === Infinity;
    const limited = isUnlimited
      ? { ...surroundings, budget: Budget.of(SEARCH_MILLISECONDS) }
      : surroundings;
    return (await unlessAbandoned(() => this.search(command, limited))) ?? "fail";
  }

  private search(
    command: Exclude<VerifierCommand, CommandOf<"prove-lemma" | "check-entail">>,
    surroundings: Surroundings,
  ): Promise<string | undefined> {
    switch (command.kind) {
      case "get-frame":
        return this.getFrame(command, surroundings);
      case "get-frame-next":
        return this.nextFrame(surroundings);
      case "get-biabduct":
        return getBiabduct(command, surroundings);
      case "get-pure":
        return getPure(command, surroundings);
    }
  }

  private async proveLemma(
    command: CommandOf<"prove-lemma">,
    surroundings: Surroundings,
  ): Promise<string> {
    const { answer, query, work } = await checkEntailment(
      command,
      command.parameters,
      surroundings,
    );
    if (answer.answer !== "unsat") return ENTAILMENT_ANSWERS[answer.answer];

    const budget = surroundings.budget.part(Math.max(DERIVATION_MILLISECONDS, 2 * work));
    const [left, denied] = query.assertions.slice(-2);
    const workspace = workspaceOf(query.assertions.slice(0, -2), () => ({
      ...surroundings,
      budget,
    }));

    const { deriveLemma } = await import("../queries/lemmas.js");
    const lemmas = await unlessAbandoned(() =>
      deriveLemma(command.name, left, not(denied), workspace),
    );
    for (const lemma of lemmas ?? []) this.lemmas.push({ level: surroundings.stack.level, lemma });
    return "valid";
  }

  private async getFrame(
    command: CommandOf<"get-frame">,
    surroundings: Surroundings,
  ): Promise<string | undefined> {
    const { frameProblem, frames } = await import("../queries/frames.js");
    const { context, left, right } = translate(command, [], surroundings);
    const unknowns = isExistential(command.right) ? command.right.variables : [];
    const problem = frameProblem(
      left,
      right,
      unknowns.map(({ name }) => name),
    );

    const present = { surroundings };
    this.frameSearch = {
      name: command.name,
      parameters: problem.parameters,
      level: surroundings.stack.level,
      frames: frames(
        problem,
        workspaceOf(context, () => present.surroundings),
      ),
      present,
    };
    return this.nextFrame(surroundings);
  }

  private async nextFrame(surroundings: Surroundings): Promise<string | undefined> {
    const { frameSearch } = this;
    if (frameSearch === undefined || !surroundings.stack.isOpen(frameSearch.level)) {
      throw new InputError("bad-state", "there is no get-frame to go on from");
    }

    const { name, parameters, frames, present } = frameSearch;
    present.surroundings = surroundings;
    const { done, value: body } = await frames.next();
    return done
      ? undefined
      : printDefinition(name, { parameters, body }, [name], surroundings.elaborator);
  }
}

/** The parameters become constants, under names of their own since a model shows them. */
async function checkEntailment(
  sides: Sides,
  variables: readonly Variable[],
  surroundings: Surroundings,
): Promise<LastCheck> {
  const { elaborator, stack, environment, budget } = surroundings;
  const namer = new Namer(elaborator);
  const parameters = variables.map(({ name, sort }) => newVariable(namer.fresh(name), sort));
  const rename = substituter(pairUp(variables, parameters));

  const renamed = { left: rename(sides.left), right: rename(sides.right) };
  const { context, left, right } = translate(renamed, parameters, surroundings);
  const query = { assertions: [...context, left, not(right)], layers: elaborator.layers };

  const started = performance.now();
  const answer = await check(query, environment, budget);
  const cost = { milliseconds: performance.now() - started, work: budget.spent };

  // The two sides count as assertions with no name, so a core is drawn from the context.
  const own = [left, not(right)].map((term): WrittenTerm => ({ term, text: "" }));
  const assertions = [...pureAssertions(stack), ...own.map((formula) => ({ formula }))];
  const last = { assertions, assumptions: [], parameters, query, answer, ...cost };
  surroundings.record(last);
  return last;
}

async function getBiabduct(
  command: CommandOf<"get-biabduct">,
  surroundings: Surroundings,
): Promise<string | undefined> {
  const { biabduce } = await import("../queries/abduction.js");
  const { context, left, right } = translate(command, [], surroundings);
  const found = await biabduce(
    left,
    right,
    workspaceOf(context, () => surroundings),
  );
  if (found === undefined) return undefined;

  const names = [command.missing, command.name];
  const definitions = [found.missing, found.frame].map((body, position) => {
    return printDefinition(
      names[position],
      { parameters: [], body },
      names,
      surroundings.elaborator,
    );
  });
  return `(${definitions.join("\n ")})`;
}

async function getPure(
  { name, parameters, formula }: CommandOf<"get-pure">,
  surroundings: Surroundings,
): Promise<string | undefined> {
  const { pureConsequence } = await import("../queries/pure.js");
  const { context, left } = translate({ left: formula, right: FALSE }, parameters, surroundings);
  const body = await pureConsequence(
    left,
    workspaceOf(context, () => surroundings),
  );
  return body && printDefinition(name, { parameters, body }, [name], surroundings.elaborator);
}

function pureAssertions(stack: AssertionStack): Assertion[] {
  return stack.assertions.filter(({ formula }) => isPure(formula.term));
}

/** What the sides mean in the check of their entailment. */
function translate(
  { left, right }: Sides,
  parameters: readonly Variable[],
  { elaborator, stack }: Surroundings,
): Sides & { context: readonly Term[] } {
  // A dialect makes existential what only the right side mentions, and a parameter is universal.
  const mentions = parameters.map((parameter) => operation("=", [parameter, parameter], BOOL));
  const context = pureAssertions(stack).map(({ formula }) => formula.term);

  const meanings = elaborator.translate([left, not(right), ...context, ...mentions]);
  return {
    left: meanings[0],
    right: not(meanings[1]),
    context: meanings.slice(2, 2 + context.length),
  };
}

function workspaceOf(context: readonly Term[], present: () => Surroundings): Workspace {
  const { elaborator, environment, budget } = present();
  const { layers } = elaborator;

  return {
    context,
    layers,
    lemmas: environment.lemmas ?? [],
    mayGuess: true,
    get budget() {
      return present().budget;
    },
    decide: contextFor({ assertions: context, layers }, environment, budget).decide,
    check: (assertions, turn) =>
      check({ assertions, layers }, { ...environment, logic: undefined }, turn),
  };
}

async function unlessAbandoned<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExhausted || error instanceof GiveUp) return undefined;
    throw error;
  }
}
