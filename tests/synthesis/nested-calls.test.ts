import { expect, test } from "vitest";
import { definitions, HEAP, talk } from "./client.js";

const G = "(declare-unknown G ((x Loc)) post)";
const K = "(declare-unknown K ((x Loc)) post)";
const SHARES = `(set-option :heap-shares true) ${HEAP}`;

test("a precondition is not defined by a predicate that leads back to it", async () => {
  // The only candidate, H = P, has no heap.
  const printed = await talk(HEAP, [
    "(declare-unknown H ((x Loc)) pre)",
    "(define-fun-rec P ((x Loc)) Bool (sep (pto x (node x x)) (H x)))",
    "(require-entail (H x) (P x)) (get-definitions) (get-info :explanation)",
  ]);

  expect(printed).toEqual(["fail", expect.stringMatching(/\(H x\) entails \(P x\)/)]);
});

test("no definition is recursive under a negation", async () => {
  const printed = await talk(HEAP, [
    G,
    "(require-entail (pto x (node x x)) (G x))",
    "(require-entail (sep (pto x (node y y)) (G y) (wand (G x) (pto x (node y x)))) (G x))",
    "(get-definitions)",
  ]);

  expect(printed).toEqual(["fail"]);
});

test.each([
  [SHARES, "(share 0.5 (K x))"],
  [HEAP, "(wand (pto x (node x x)) (K x))"],
])("an unknown inside an atom is defined in any order: %#", async (prelude, left) => {
  for (const declarations of [G + K, K + G]) {
    const text = await definitions(prelude, [
      declarations,
      `(require-entail (pto x (node x x)) (K x)) (require-entail ${left} (G x))`,
    ]);

    expect(await talk(prelude, [text, `(check-entail ${left} (G x))`])).toEqual(["valid"]);
  }
});
