/** What the commands for verifiers share: their view of the session, and of their formulas. */
import type { Sides, VerifierCommand } from "../../elaborate/commands.js";
import type { Elaborator } from "../../elaborate/elaborator.js";
import { isPure } from "../../heap/atoms.js";
import { Budget, BudgetExhausted } from "../../logic/budget.js";
import { and, not } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import type { Layer } from "../../logic/model.js";
import { equality, type Term, type Variable } from "../../logic/terms.js";
import type { FunctionSymbol } from "../../logic/symbols.js";
import { conjuncts, freeVariables, subterms } from "../../logic/traversal.js";
import { GiveUp } from "../../logic/verdict.js";
import type { Workspace } from "../../queries/workspace.js";
import type { Assertion, AssertionStack } from "../assertion-stack.js";
import type { FailedSearch, LastCheck } from "../check-log.js";
import { check } from "../check.js";
import { contextFor, type Environment } from "../dispatch.js";
import type { LemmaView } from "./lemma-store.js";

/** What these commands see of a session. */
export interface Surroundings {
  readonly elaborator: Elaborator;
  readonly stack: AssertionStack;
  readonly lemmas: LemmaView;
  readonly environment: Environment;
  readonly budget: Budget;
  /** Makes a check the one that `get-model` and its like ask about. */
  record(check: LastCheck): void;
  /** Makes a search the one that `:reason-unknown` asks about, if it has failed. */
  recordSearch(failure: FailedSearch | undefined): void;
}

export interface Question extends Sides {
  /** The heap-free assertions in scope. */
  readonly context: readonly Term[];
}

export interface RenamedQuestion extends Question {
  readonly layers: readonly Layer[];
  /** Granted lemmas bear on it. They are at the user's sorts, so it stays there. */
  readonly takesGrants?: boolean;
  /** Leads from terms, or plain data over them, back to the user's sorts. Absent if nothing changed. */
  readonly restore?: <Data>(data: Data) => Data;
}

export type CommandOf<Kind> = Extract<VerifierCommand, { kind: Kind }>;

export function pureAssertions(stack: AssertionStack): Assertion[] {
  return stack.assertions.filter(({ formula }) => isPure(formula.term));
}

export function hasUnknown({ left, right }: Sides, { elaborator }: Surroundings): boolean {
  const symbols = new Set<FunctionSymbol>(elaborator.unknowns.map(({ symbol }) => symbol));
  if (symbols.size === 0) return false;
  return subterms([left, right]).some((term) => term.kind === "call" && symbols.has(term.symbol));
}

/** A dialect makes existential what only the right side mentions, and a parameter is universal. */
export function mentionsOf(parameters: readonly Variable[]): Term[] {
  return parameters.map((parameter) => equality(parameter, parameter));
}

/** What the sides mean in the check of their entailment. */
export function translate(
  { left, right }: Sides,
  parameters: readonly Variable[],
  { elaborator, stack }: Surroundings,
): Question {
  const mentions = mentionsOf(parameters);
  const context = pureAssertions(stack).map(({ formula }) => formula.term);

  const written = [left, not(right), ...context, ...mentions];
  const meanings = elaborator.translate(written);
  return {
    left: meanings[0],
    right: not(meanings[1]),
    context: [...meanings.slice(2, 2 + context.length), ...meanings.slice(written.length)],
  };
}

/** The formulas between which to interpolate. An assertion that a sequence leaves out joins its first part. */
export function partsOf(
  command: CommandOf<"get-interpolant" | "get-interpolants">,
  { elaborator, stack }: Surroundings,
): readonly Term[] {
  const assertions = stack.assertions.map(({ formula }) => formula.term);
  if (command.kind === "get-interpolant") {
    return translateParts([and(assertions), not(command.goal)], elaborator);
  }

  const listed = new Set(conjuncts(command.parts));
  const background = conjuncts(assertions).filter((fact) => !listed.has(fact));
  return translateParts(command.parts.with(0, and([...background, command.parts[0]])), elaborator);
}

/** An axiom joins each part that has its constant, so the parts share no more than before. */
function translateParts(written: readonly Term[], elaborator: Elaborator): readonly Term[] {
  const meanings = elaborator.translate(written);
  const axioms = meanings.slice(written.length);
  if (axioms.length === 0) return meanings;

  return meanings.slice(0, written.length).map((part) => {
    const constants = freeVariables([part, ...reachableBodies([part])]);
    const isOwn = (axiom: Term): boolean =>
      [...freeVariables([axiom])].every((one) => constants.has(one));
    return and([part, ...axioms.filter(isOwn)]);
  });
}

export function workspaceOf(
  {
    context,
    layers,
    takesGrants = false,
  }: Pick<RenamedQuestion, "context" | "layers" | "takesGrants">,
  present: () => Surroundings,
  environment: Environment = present().lemmas.within(present().environment, takesGrants),
): Workspace {
  const { budget } = present();
  const { decide, definitions, addresses, trace } = contextFor(
    { assertions: context, layers },
    environment,
    budget,
  );

  return {
    context,
    layers,
    vocabulary: present().elaborator.recursiveDefinitions,
    lemmas: environment.lemmas ?? present().lemmas,

    get budget() {
      return present().budget;
    },
    decide,
    definitions,
    addresses,
    trace,
    check: (assertions, turn) =>
      check(
        { assertions, layers },
        { ...present().environment, lemmas: environment.lemmas, logic: undefined },
        turn,
      ),
  };
}

export async function unlessAbandoned<Result>(
  work: () => Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExhausted || error instanceof GiveUp) return undefined;
    throw error;
  }
}
