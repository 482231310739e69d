/** The commands over unknown predicates, and the requirements that they have collected. */
import { hasBorrow } from "../../logic/borrows.js";
import { and } from "../../logic/builders.js";
import { InputError } from "../../logic/diagnostics.js";
import { printSort, printSortedVariables, printTerm } from "../../logic/printer.js";
import { printSymbol } from "../../logic/s-expression.js";
import { BOOL } from "../../logic/sorts.js";
import { type FunctionSymbol, newAbstractPredicate } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { GiveUp, incomplete, outsideFragment } from "../../logic/verdict.js";
import { borrowingFrames } from "../../queries/borrowing-frames.js";
import type { FrameProblem } from "../../queries/local-frames.js";
import { deferFrame, looksKnown } from "../../queries/synthesis/frames.js";
import type { Drafts, Requirement, Unknowns } from "../../queries/synthesis/problem.js";
import { definitionOfDraft, replaceCalls, Solution } from "../../queries/synthesis/solution.js";
import { shown, synthesise, type Unmet } from "../../queries/synthesis/synthesis.js";
import type { Workspace } from "../../queries/workspace.js";
import type { AssertionStack, Level } from "../assertion-stack.js";
import { quote } from "../reasons/quotation.js";
import { claimsIn } from "./claims.js";
import { notationFor } from "./definition-view.js";
import { type CommandOf, type Surroundings, translate, workspaceOf } from "./surroundings.js";
import { TRUE } from "../../logic/values.js";

/** The work for a frame from the known atoms alone, before it is left to the unknowns. */
const KNOWN_FRAME_MILLISECONDS = 150;

interface Entry {
  readonly level: Level;
  readonly requirement: Requirement;
  /** The unknowns of the frame that it was made for. */
  readonly invented: readonly FunctionSymbol[];
}

export class Requirements {
  private entries: Entry[] = [];
  private readonly deferred = new WeakSet<Term>();

  isDeferred(frame: Term): boolean {
    return this.deferred.has(frame);
  }

  require(command: CommandOf<"require-entail">, surroundings: Surroundings): undefined {
    const { left, right, context } = translate(command, [], surroundings);
    this.add({ left, right, written: { left, right } }, context, surroundings);
  }

  async *frames(
    problem: FrameProblem,
    workspace: Workspace,
    surroundings: Surroundings,
  ): AsyncGenerator<Term> {
    const { elaborator } = surroundings;
    const unknowns = unknownsOf(surroundings);
    const isPlain = problem.join !== "wsep" && !hasBorrow(problem.right);

    if (!isPlain || looksKnown(problem, unknowns, workspace)) {
      const portion = isPlain ? KNOWN_FRAME_MILLISECONDS : { share: 0.9 };
      const found = await workspace.budget.turn(portion, (budget) =>
        borrowingFrames(problem, { ...workspace, budget }).next(),
      );
      if (found?.done === false) return yield found.value;
    }
    if (!isPlain) {
      const cause = "a borrow or :join wsep takes nothing from an unknown predicate";
      throw new GiveUp(outsideFragment(cause).reason);
    }

    let count = unknowns.size;
    const freshName = (): string => {
      while (elaborator.isTaken(`rest!${++count}`));
      return `rest!${count}`;
    };
    const deferred = deferFrame(problem, unknowns, freshName, workspace);
    for (const unknown of deferred.unknowns) elaborator.declareUnknown(unknown);
    const invented = deferred.unknowns.map(({ symbol }) => symbol);
    for (const one of deferred.requirements)
      this.add(one, workspace.context, surroundings, invented);
    if (deferred.requirements.length > 0) this.deferred.add(deferred.frame);
    yield deferred.frame;
  }

  async getDefinitions(surroundings: Surroundings): Promise<string> {
    const { elaborator, stack } = surroundings;
    const declared = unknownsOf(surroundings);
    if (declared.size === 0) {
      throw new InputError("bad-state", "there is no unknown: use declare-unknown first");
    }

    const { unknowns, requirements } = this.inForce(declared, stack);
    const { context } = translate({ left: TRUE, right: TRUE }, [], surroundings);
    const workspace = workspaceOf({ context, layers: elaborator.layers }, () => surroundings);

    const result = await synthesise({ unknowns, requirements }, workspace);
    if (!(result instanceof Map)) {
      throw new GiveUp(incomplete(describe(result as Unmet, surroundings)).reason);
    }

    const drafts = shown(unknowns, result);
    const claims = await claimsIn(context, surroundings);
    if (claims !== undefined) {
      const solution = new Solution(new Map([...result, ...drafts]));
      for (const { left, right } of requirements)
        await claims.entails(solution.apply(left), solution.apply(right));
    }
    return printDrafts(drafts, unknowns, surroundings);
  }

  /**
   * Under `:global-declarations` a frame outlives its level. It means nothing without its requirement,
   * so that counts again as soon as one in force mentions the frame.
   */
  private inForce(
    declared: Unknowns,
    stack: AssertionStack,
  ): { unknowns: Unknowns; requirements: Requirement[] } {
    const symbols = new Set<FunctionSymbol>(declared.keys());
    this.entries = this.entries.filter(({ level, invented }) => {
      return stack.isOpen(level) || invented.some((symbol) => symbols.has(symbol));
    });

    const dormant = new Set(this.entries.filter(({ level }) => !stack.isOpen(level)));
    const live = new Set(this.entries.filter((entry) => !dormant.has(entry)));
    for (const { requirement } of dormant.size > 0 ? live : []) {
      const called = symbolsCalledBy(requirement);
      for (const entry of dormant) {
        if (entry.invented.some((symbol) => called.has(symbol))) live.add(entry);
      }
    }

    const idle = new Set([...dormant].flatMap((entry) => (live.has(entry) ? [] : entry.invented)));
    return {
      unknowns: new Map([...declared].filter(([symbol]) => !idle.has(symbol))),
      requirements: this.entries.filter((entry) => live.has(entry)).map((one) => one.requirement),
    };
  }

  private add(
    given: Requirement,
    context: readonly Term[],
    { stack }: Surroundings,
    invented: Entry["invented"] = [],
  ): void {
    const requirement = { ...given, left: and([...context, given.left]) };
    this.entries.push({ level: stack.level, requirement, invented });
  }
}

function symbolsCalledBy({ left, right }: Requirement): Set<FunctionSymbol> {
  return new Set(
    subterms([left, right]).flatMap((term) => (term.kind === "call" ? term.symbol : [])),
  );
}

function unknownsOf({ elaborator }: Surroundings): Unknowns {
  return new Map(elaborator.unknowns.map((unknown) => [unknown.symbol, unknown]));
}

function describe({ requirement, emptied }: Unmet, { elaborator }: Surroundings): string {
  const notation = elaborator.formulaNotation();
  const { left, right } = requirement.written;
  const claim = `the requirement that ${quote(left, notation)} entails ${quote(right, notation)}`;

  if (emptied === undefined) return `no definitions were found that meet ${claim}`;
  return `no satisfiable definition of ${printSymbol(emptied.symbol.name)} was found that meets ${claim}`;
}

function printDrafts(drafts: Drafts, unknowns: Unknowns, { elaborator }: Surroundings): string {
  const names: string[] = [];
  for (const symbol of drafts.keys()) {
    let { name } = symbol;
    for (
      let count = 1;
      !unknowns.has(symbol) && (elaborator.isTaken(name) || names.includes(name));
    )
      name = `${symbol.name}!${count++}`;
    names.push(name);
  }

  const named = new Map(
    [...drafts.keys()].map((symbol, at) => [
      symbol,
      newAbstractPredicate(names[at], symbol.domain),
    ]),
  );
  const parts = [...drafts.values()].map((draft, at) => {
    const { parameters, body: original } = definitionOfDraft(draft);
    const renamed = replaceCalls(original, (one, operands) =>
      call(named.get(one) ?? one, operands),
    );
    const notation = notationFor({ parameters, body: renamed }, names, names.length, elaborator);

    const signature = `${printSortedVariables(parameters, notation)} ${printSort(BOOL, notation)}`;
    return { head: `(${printSymbol(names[at])} ${signature})`, body: printTerm(renamed, notation) };
  });

  const heads = parts.map(({ head }) => head).join("\n   ");
  return `(define-funs-rec\n  (${heads})\n  (${parts.map(({ body }) => body).join("\n   ")}))`;
}
