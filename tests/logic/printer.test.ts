import fc from "fast-check";
import { expect, test } from "vitest";
import { PLAIN_NOTATION, printTerm } from "../../src/logic/printer.js";
import { DECLARATIONS, Script } from "../elaborate/script.js";

const script = new Script(`${DECLARATIONS} (declare-const |a b| Int) (declare-const |let| Int)`);

function withSharing(notation) {
  let count = 0;
  return { ...notation, newAbbreviation: () => `shared${count++}` };
}

/** For each sort its atoms, then its forms, in which `$sort` is a hole. */
const FORMS = {
  bool: [
    ["p", "sep.emp", "(pto x (node y))"],
    [
      "(not $bool)",
      "(sep $bool $bool)",
      "(> $int $int $int)",
      "(in $ext $bag)",
      "(<= $bag $bag)",
      "(< $ext $int)",
      "(is-none (cons $int l))",
      "(= r (/ $int 3))",
    ],
  ],
  int: [
    ["a", "-2", "|a b|", "|let|"],
    ["(+ $int $int)", "(min $int $int)", "(ite $bool $int $int)", "(bag.card $bag)", "(f $int)"],
  ],
  ext: [
    ["m", "ext.top"],
    ["(bagmin $bag)", "(ite $bool m ext.bot)"],
  ],
  bag: [
    ["A", "emptybag"],
    ["(bag $ext)", "(bagn $int $int)", "(bagsum $bag $bag)", "(bagminus $bag $bag)"],
  ],
};

function generate(sort, depth, random) {
  const choices = FORMS[sort][depth === 0 || random.nextInt(0, 4) === 0 ? 0 : 1];
  const form = choices[random.nextInt(0, choices.length - 1)];
  return form.replace(/\$(\w+)/g, (_, inner) => generate(inner, depth - 1, random));
}

test("a printed term reads back as itself, with and without sharing", () => {
  const roundTrips = fc.property(fc.gen(), (draw) => {
    const random = { nextInt: (min, max) => draw(fc.integer, { min, max }) };
    const term = script.term(generate("bool", 4, random));
    const notation = script.elaborator.notation();

    expect(script.term(printTerm(term, notation))).toBe(term);
    expect(script.term(printTerm(term, withSharing(notation)))).toBe(term);
  });
  fc.assert(roundTrips, { seed: 3, numRuns: 300 });
});

test.each([
  '(str.++ s "a""\\u{5c}\\u{1f600}")',
  "((_ extract 3 0) (bvadd w #b00000001))",
  "(store ((as const (Array Int Real)) (- (/ 1.0 3.0))) (- 1) 2.0)",
  "(fp.lt g (_ +oo 8 24))",
  "(exists ((i Int)) (! (= (f i) a) :pattern ((f i) (f a)) :pattern ((f i))))",
])("%s prints as it was written", (text) => {
  expect(script.canonical(text)).toBe(text);
});

test("a shared term is bound inside the binder of its variables", () => {
  const term = script.term("(exists ((i Int)) (= (f i) (+ (f i) (f a) (f a))))");
  expect(printTerm(term, withSharing(PLAIN_NOTATION))).toBe(
    "(let ((shared0 (f a))) (exists ((i Int)) (let ((shared1 (f i))) (= shared1 (+ shared1 shared0 shared0)))))",
  );
});
