import { expect, test } from "vitest";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";
import { randomAutomaton, randomLanguage, readWord, wordsUpTo } from "./generator.js";

const SHORT_WORDS = wordsUpTo(3);

test("random automata agree with the enumeration of short words", async () => {
  const answers = new Set<string>();

  for (const seed of seeds(40)) {
    const random = new Random(seed);
    const automata = ["A", "B"].map((name) => randomAutomaton(random, name));
    const language = randomLanguage(random, automata, random.integer(0, 2));
    const script = `${automata.map(({ definition }) => definition).join("\n")}
      (check-empty ${language.text}) (get-word)`;

    const [answer, word] = await responses(script);
    answers.add(answer);
    if (answer === "empty") expect(SHORT_WORDS.find(language.accepts), script).toBeUndefined();
    else expect(answer === "non-empty" && language.accepts(readWord(word)), script).toBe(true);
  }
  expect(answers).toEqual(new Set(["empty", "non-empty"]));
});

test("an automaton shares no word with its complement, nor with that of a copy", async () => {
  for (const seed of seeds(10)) {
    const definitions = ["A", "B"].map(
      (name) => randomAutomaton(new Random(seed), name).definition,
    );
    const script = `${definitions.join("\n")}
      (check-empty (intersection A (complement A)))
      (check-empty (complement (union A (complement A))))
      (check-empty (intersection A (complement B)))`;
    expect(await responses(script), script).toEqual(["empty", "empty", "empty"]);
  }
});
