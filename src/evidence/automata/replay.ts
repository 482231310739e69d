/**
 * Whether a word is in a language, by the definition: from the end of the word backwards, a state is
 * true if its rule is. The Boolean operations act on the results, so no combined automaton is trusted.
 */
import type { Automaton, Language, Word } from "../../logic/automata.js";
import type { Term } from "../../logic/terms.js";
import { boolean, isValue, TRUE } from "../../logic/values.js";
import { GiveUp, incomplete } from "../../logic/verdict.js";
import { type Evaluation, evaluate } from "../evaluator.js";

/** The model is for the script's own symbols. Gives up if the evaluator cannot tell. */
export async function accepts(
  language: Language,
  word: Word,
  evaluation: Evaluation,
): Promise<boolean> {
  if (language.kind === "automaton") return run(language.automaton, word, evaluation);

  const results: boolean[] = [];
  for (const operand of language.operands) results.push(await accepts(operand, word, evaluation));

  if (language.kind === "complement") return !results[0];
  return language.kind === "union" ? results.includes(true) : !results.includes(false);
}

async function run(automaton: Automaton, word: Word, evaluation: Evaluation): Promise<boolean> {
  const { variables, old, states } = automaton;
  let truths: Term[] = states.map((state) => boolean(automaton.final.has(state)));

  const truthsAt = async (position: number, formulas: readonly Term[]): Promise<Term[]> => {
    const constants = new Map(evaluation.model.constants);
    states.forEach((state, index) => constants.set(state, truths[index]));
    variables.forEach((variable, index) => {
      constants.set(variable, word.valuations[position].get(variable.name)!);
      if (position > 0)
        constants.set(old[index], word.valuations[position - 1].get(variable.name)!);
    });

    const model = { ...evaluation.model, constants };
    const results: Term[] = [];
    for (const formula of formulas) results.push(await truthOf(formula, { ...evaluation, model }));
    return results;
  };

  for (let position = word.events.length; position > 0; position--) {
    truths = await truthsAt(position, automaton.rules.get(word.events[position - 1])!);
  }
  return (await truthsAt(0, [automaton.initial]))[0] === TRUE;
}

async function truthOf(formula: Term, evaluation: Evaluation): Promise<Term> {
  const truth = isValue(formula) ? formula : await evaluate(formula, evaluation);
  if (truth?.kind === "literal") return truth;
  throw new GiveUp(incomplete("a word was found but could not be replayed").reason);
}
