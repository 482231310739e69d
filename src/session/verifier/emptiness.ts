/** `check-empty`. Whatever the searches find counts only once it has been replayed or checked. */
import { type Combination, combine } from "../../evidence/automata/combination.js";
import {
  checkInvariant,
  type Emptiness,
  writeInvariant,
} from "../../evidence/automata/invariant.js";
import { accepts } from "../../evidence/automata/replay.js";
import { checkModel } from "../../evidence/evaluator.js";
import { formulasOfAutomaton, type Language, type Word } from "../../logic/automata.js";
import { Budget } from "../../logic/budget.js";
import { type Notation, printTerm } from "../../logic/printer.js";
import { printSExpression, printSymbol } from "../../logic/s-expression.js";
import { incomplete, satisfiable, type Unknown } from "../../logic/verdict.js";
import { searchEmptiness } from "../../queries/automata/emptiness.js";
import type { Finding } from "../../queries/automata/search.js";
import type { Workspace } from "../../queries/workspace.js";
import { type Answer, stopped } from "../check.js";
import { pureAssertions, type Surroundings, workspaceOf } from "./surroundings.js";

const ANSWERS = { unsat: "empty", sat: "non-empty", unknown: "unknown" } as const;

/** Emptiness is undecidable, so the search ends after this long even if there is no time limit. */
const SEARCH_MILLISECONDS = 60_000;

interface Outcome {
  readonly answer: Answer;
  readonly word?: Word;
}

export async function checkEmpty(language: Language, given: Surroundings): Promise<string> {
  const budget =
    given.budget.remaining === Infinity ? Budget.of(SEARCH_MILLISECONDS) : given.budget;
  const surroundings = { ...given, budget };
  const assertions = pureAssertions(surroundings.stack);
  const terms = assertions.map(({ formula }) => formula.term);
  const automaton = combine(language);
  const context = surroundings.elaborator.translate(terms, formulasOfAutomaton(automaton));

  const started = performance.now();
  const workspace = workspaceOf({ context, layers: [] }, () => surroundings);
  const { answer, word } = await decideEmptiness(
    language,
    automaton,
    workspace,
    surroundings,
  ).catch((error): Outcome => ({ answer: stopped(error) }));

  const notation = surroundings.elaborator.notation();
  surroundings.record({
    assertions,
    assumptions: [],
    query: { assertions: context, layers: [] },
    answer,
    response: ANSWERS[answer.answer],
    word: word && (() => printWord(word, notation)),
    milliseconds: performance.now() - started,
    work: budget.spent,
  });
  return ANSWERS[answer.answer];
}

async function decideEmptiness(
  language: Language,
  automaton: Combination,
  workspace: Workspace,
  { environment }: Surroundings,
): Promise<Outcome> {
  const { context, decide, budget } = workspace;
  const emptiness: Emptiness = { automaton, context };
  let setback: Unknown = incomplete("the search found neither a word nor an invariant");

  const review = async (finding: Finding): Promise<Outcome | undefined> => {
    if (finding.kind === "invariant") {
      const check = await checkInvariant(finding.invariant, emptiness, decide, budget);
      if (check.isAccepted) return { answer: emptyBy(finding, emptiness) };

      setback = incomplete(`an invariant was refused: ${check.explanation}`);
      return undefined;
    }

    const { word, model } = finding;
    const evaluation = { model, layers: [], decide, budget };
    const { outcome } = await checkModel(context, evaluation);
    if (outcome === "holds" && (await accepts(language, word, evaluation))) {
      const explanation = "the evaluator replayed a word";
      return { answer: { ...satisfiable(model), evidence: "model", explanation }, word };
    }

    setback = incomplete("a word was found but did not pass its replay");
    if (outcome !== "undetermined") environment.reportFault("a word failed its replay");
    return undefined;
  };

  const outcome = await searchEmptiness(automaton, workspace, environment.backend, review);
  return outcome ?? { answer: setback };
}

function emptyBy({ invariant }: Finding & { kind: "invariant" }, emptiness: Emptiness): Answer {
  return {
    answer: "unsat",
    basis: "procedure",
    evidence: "proof",
    explanation: "the checker confirmed an inductive invariant that rules out acceptance",
    proof: () => writeInvariant(invariant, emptiness),
  };
}

function printWord({ events, valuations }: Word, notation: Notation): string {
  const [first, ...later] = valuations.map((valuation) => {
    return [...valuation].map(([name, value]) => [printSymbol(name), printTerm(value, notation)]);
  });
  const steps = later.map((values, index) => [printSymbol(events[index]), ...values]);
  return printSExpression([first, ...steps]);
}
