import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/logic/diagnostics.js";
import { subterms } from "../../src/logic/traversal.js";
import { DECLARATIONS, Script, split } from "../elaborate/script.js";

test.each([
  ["(assert)", "syntax 1:8 expected a term, found ')'"],
  ["(assert true false)", "syntax 1:14 expected ')', found 'false'"],
  ["\n  (asert true)", "syntax 2:4 unknown command asert; did you mean assert?"],
  ["(simplify 1)", "syntax 1:2 unknown command simplify"],
  ["()", "syntax 1:2 expected a command name, found ')'"],
  [")", "syntax 1:1 expected '(' to start a command, found ')'"],
  ["it's |odd", "syntax 1:1 expected '(' to start a command, found 'it'"],
  ["(declare-const a)", "syntax 1:17 expected a sort, found ')'"],
  ["(declare-const let Int)", "syntax 1:16 expected a symbol, found 'let'"],
  ["(assert (let (a 1) a))", "syntax 1:15 expected '(', found 'a'"],
  ["(assert\r\n (= 1x 2))", "syntax 2:5 malformed number '1x'"],
  ["(assert\r {)", "syntax 2:2 unexpected character '{'"],
  ["(assert é)", "syntax 1:9 unexpected character U+00E9"],
  ["(exit) (assert (not true)\n(exit)", "unclosed 1:8 unclosed parenthesis"],
  ['(echo\n "a)', "unclosed 2:2 unclosed string"],
  ["(assert |a)", "unclosed 1:9 unclosed quoted symbol"],
  ["(push 99999999999)", "limit 1:7 the numeral 99999999999 is too large"],
])("%j is refused with its place and cause", (text, error) => {
  expect(new Script().error(text)).toContain(error);
});

test.each([
  ["(push)", { kind: "push", levels: 1 }],
  ["(pop 0)", { kind: "pop", levels: 0 }],
  ["(get-proof)", { kind: "get-proof" }],
  ["(check-sat-assuming ())", { kind: "check-sat", assumptions: [] }],
  ['(echo "a""b")', { kind: "echo", text: 'a"b' }],
  ["(get-info :pattern)", { kind: "get-info", keyword: ":pattern" }],
  [
    "(set-info :version 2014-05-31)",
    { kind: "set-info", keyword: ":version", value: "2014-05-31" },
  ],
  ["(set-info :flag)", { kind: "set-info", keyword: ":flag" }],
  [
    "(set-option :o (1 (let :k) |a|))",
    { kind: "set-option", keyword: ":o", value: ["1", ["let", ":k"], "|a|"] },
  ],
])("%s is read", (text, command) => {
  expect(new Script().run(text)).toEqual([command]);
});

test.each(["assert", "push", "declare-heap", "lambda"])("%s is usable as a symbol", (word) => {
  const script = new Script(`(declare-sort ${word}) (declare-fun ${word} (Int Int) ${word})`);
  expect(script.term(`(${word} (+ 1 2) 3)`).sort.symbol.name).toBe(word);
  expect(script.canonical(`(let ((${word} 1)) ${word})`)).toBe("1");
});

describe("depth", () => {
  const DEPTH = 10_000;
  const repeat = (piece) => Array.from({ length: DEPTH }, (_, index) => piece(index)).join("");

  test("a chain of lets stays shared", () => {
    const bindings = repeat((index) => `(let ((a${index + 1} (+ a${index} a${index}))) `);
    const term = new Script("(declare-const a0 Int)").term(
      `${bindings} a${DEPTH}${")".repeat(DEPTH)}`,
    );
    expect(subterms([term])).toHaveLength(DEPTH + 1);
  });

  test("a sep may be flat or nested", () => {
    const script = new Script("(declare-heap (Int Int))");
    const nested = repeat((index) => `(sep (pto ${index} 0) `) + "emp" + ")".repeat(DEPTH);

    expect(script.term(`(sep ${repeat((index) => `(pto ${index} 0)`)})`).operands).toHaveLength(
      DEPTH,
    );
    expect(script.canonical(nested)).toBe(nested);
  });

  test("a mistake deep inside has its place", () => {
    const text = `(assert ${"(not ".repeat(1000)}\n(let)${")".repeat(1001)}`;
    expect(new Script().error(text)).toBe("syntax 2:5 expected '(', found ')'");
  });

  test.each([
    ["(assert ", "(not ", "true", 100_000],
    ["(declare-const a ", "(Set ", "Int", 300],
    ["(set-info :a ", "(", "", 300],
  ])("%s… past the limit is refused", (head, opening, core, depth) => {
    const script = new Script();
    const text = head + opening.repeat(depth) + core + ")".repeat(depth + 1);

    expect(script.error(text)).toMatch(/^limit .* nested more than/);
    expect(script.canonical("(not true)")).toBe("(not true)");
  });
});

test("a mutated script gives only positioned one-line errors", () => {
  const original = `${DECLARATIONS}
    (define-sort Pair (U) (Array U U)) (define-fun h ((i Int)) Real (select M i))
    (declare-datatypes (U) ((Old stop (go (item U) (rest Old)))))
    (define-fun-rec ls ((i Loc)) Bool
      (or (_ emp Loc Cell) (exists ((j Loc)) (! (sep (pto i (node j)) (ls j)) :pattern ((ls j))))))
    (assert (! (match l ((none (in m A)) ((cons i j) (let ((k (h i))) ((_ is none) j))))) :named n))
    (assert (= ((_ extract 3 0) w) (_ bv1 4) (select (lambda ((i Int)) #xf) -1)))`;
  const tokens = original.match(/[()]|[^\s()]+/g);
  const place = fc
    .integer({ min: 0, max: tokens.length - 1 })
    .map((index) => tokens.length - 1 - index);
  expect(new Script().error(original)).toBe("no error");

  const survives = fc.property(fc.array(fc.tuple(place, place), { maxLength: 3 }), (edits) => {
    const mutated = [...tokens];
    for (const [target, source] of edits) mutated[target] = source % 4 === 0 ? "" : tokens[source];

    const { elaborator } = new Script();
    for (const source of split(mutated.join(" "))) {
      try {
        elaborator.read(source);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.position.column).toBeGreaterThanOrEqual(source.start.column);
        expect(error.message).not.toMatch(/\n|undefined|too large/);
      }
    }
  });
  fc.assert(survives, { seed: 2, numRuns: 300 });
});

describe("a command too long for one run of the parser", () => {
  const COUNT = 6000;
  const atoms = Array.from({ length: COUNT }, (_, index) => `(< n (+ n ${index}))`).join(" ");
  const script = () => new Script("(declare-const n Int)");

  test("means what its parts mean alone", () => {
    const reader = script();
    const last = '(let ((|)| "(")) ; )\n (= |)| (str.++ |)| ")")))';
    const { operands } = reader.term(`(and ${atoms} ${last})`);

    expect(operands).toHaveLength(COUNT + 1);
    expect(operands[COUNT - 1]).toBe(reader.term(`(< n (+ n ${COUNT - 1}))`));
    expect(operands[COUNT]).toBe(reader.term(last));
  });

  test("keeps the patterns of a late quantifier", () => {
    const late = "(forall ((k Int)) (! (< k n) :pattern ((+ k 1))))";
    expect(script().term(`(and ${atoms} ${late})`).operands[COUNT].hints.patternSizes).toEqual([1]);
  });

  test("has a late mistake reported in its place", () => {
    const error = script().error(`(assert (and ${atoms}\n (let (a 1) a)))`);
    expect(error).toContain("syntax 2:8 expected '(', found 'a'");
  });
});
