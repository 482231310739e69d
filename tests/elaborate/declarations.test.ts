import { describe, expect, test } from "vitest";
import { printSort } from "../../src/logic/printer.js";
import { subterms } from "../../src/logic/traversal.js";
import { Script } from "./script.js";

const names = (entries) => entries.map(({ name }) => name);

describe("scope", () => {
  test("pop forgets all that its levels declared", () => {
    const script = new Script(`(declare-const a Int) (push 1000000000) (declare-sort L)
      (declare-heap (L L)) (push) (declare-fun f (L) L) (assert (! true :named n))`);
    const { elaborator } = script;
    expect(names(elaborator.declaredSymbols())).toEqual(["a", "f"]);
    expect(names(elaborator.namedFormulas())).toEqual(["n"]);

    script.run("(pop 2)");
    expect([elaborator.layers, elaborator.namedFormulas()]).toEqual([[], []]);

    script.run("(declare-sort L) (declare-const f L) (pop 999999999)");
    expect(names(elaborator.declaredSymbols())).toEqual(["a"]);

    elaborator.resetAssertions();
    expect(script.termError("a")).toContain("unknown name a");
  });

  test("global declarations outlive pop and reset-assertions", () => {
    const script = new Script("(push) (declare-const local Int)");
    script.elaborator.globalDeclarations = true;
    script.run("(declare-const kept Int) (pop)");
    script.elaborator.resetAssertions();
    expect(names(script.elaborator.declaredSymbols())).toEqual(["kept"]);
  });

  test.each([
    ["(assert (and (! true :named n) 1))", "(declare-const n Int)"],
    ["(define-fun-rec n () Int true)", "(declare-const n Int)"],
    ["(declare-datatypes ((D 0)) (((c (s D)))))", "(declare-datatype D ((c)))"],
    ["(declare-heap (Int Int) (Bool Int))", "(declare-heap (Int Int))"],
  ])("the faulty %s changes nothing", (faulty, next) => {
    const script = new Script();
    expect(script.error(faulty)).not.toBe("no error");
    expect(script.error(next)).toBe("no error");
  });

  test("a declaration hides an extension until it is popped", () => {
    const script = new Script(
      "(push) (declare-sort Set) (declare-fun min (Int Int) Set) (declare-const -1 Bool)",
    );
    expect(script.term("(min 1 2)").sort.symbol.kind).toBe("uninterpreted");
    expect(printSort(script.term("-1").sort)).toBe("Bool");

    script.run("(pop)");
    expect(script.canonical("(min -1 2)")).toBe("(ite (<= (- 1) 2) (- 1) 2)");
  });

  test("functions of one name are told apart by their operands", () => {
    const script = new Script("(declare-fun f (Real) Real) (declare-fun f (Bool) Bool)");
    expect(script.canonical("(f (= (f 1) 2))")).toBe("(f (= (f 1.0) 2.0))");
    expect(script.termError('(f "")')).toContain("no declaration of f fits");
  });
});

test("an assertion has its text and its name", () => {
  const [command] = new Script().run("(assert ( ! ( not ; why\n false ) :named |a b|))");
  expect(command.name).toBe("a b");
  expect(command.formula.text).toBe("(! (not false) :named |a b|)");
});

test.each([
  ["(define-sort Map (K) (Array K K)) (declare-const c (Map Int))", "(select c 0)", "Int"],
  ["(define-const c Real 1)", "c", "Real"],
  ["(declare-datatypes () ((Colour red (mix (base Colour)))))", "(base (mix red))", "Colour"],
  [
    "(declare-datatypes (T) ((Row stop (go (item T) (rest Row)))))",
    "(go 1 (as stop (Row Int)))",
    "(Row Int)",
  ],
  ["(declare-datatypes ((A 0) (B 0)) (((a (to B))) ((b (back A)) (end))))", "(to (a end))", "B"],
  [
    "(declare-datatype Rose ((rose (sons (Seq Rose)))))",
    "(rose (as seq.empty (Seq Rose)))",
    "Rose",
  ],
])("%s is accepted", (declarations, term, sort) => {
  expect(printSort(new Script(declarations).term(term).sort)).toBe(sort);
});

test.each([
  ["(declare-const a Int) (declare-const a Bool)", "duplicate-name 1:38 a is already declared"],
  ["(declare-fun and (Int) Int)", "and is built in"],
  ["(declare-sort S) (define-sort S () Int)", "the sort S is already declared"],
  ["(declare-const a (Set Int Int))", "the sort Set takes 1 operand, not 2"],
  ["(declare-const a (_ BitVec 0))", "at least one bit"],
  ["(define-fun f ((i Int)) Int (f i))", "unknown name f"],
  ["(define-fun f () Int true)", "the body of f has sort Bool, but must be Int"],
  ["(declare-datatypes ((A 0) (B 0)) (((a (to B))) ((b (back A)))))", "A is not well-founded"],
  [
    "(declare-datatype Box (par (T) ((box (in T))))) (declare-datatype D ((d (s (Box D)))))",
    "D is not well-founded",
  ],
  ["(declare-datatype N (par (T) ((z) (n (s (N (Set T)))))))", "growing parameter"],
  ["(declare-datatypes ((A 1)) (((a))))", "A is defined with 0 parameters"],
  ["(define-funs-rec ((f () Int) (g () Int)) (1))", "2 functions named, but 1 defined"],
  ["(declare-heap (Int Int)) (declare-heap (Int Bool))", "the heap is already declared"],
  ["(declare-heap (Int Int) (Int Int))", "listed twice"],
  ["(set-logic ALL) (set-logic ALL)", "already set"],
])("%s is refused", (text, cause) => {
  expect(new Script().error(text)).toContain(cause);
});

describe("macros and aliases", () => {
  const tower = (height, level) =>
    Array.from({ length: height }, (_, index) => level(index, index + 1)).join("");

  test("expansion keeps sharing", () => {
    const levels = tower(
      100,
      (low, high) => `(define-fun f${high} ((i Int)) Int (+ (f${low} i) (f${low} i)))`,
    );
    const script = new Script(`(define-fun f0 ((i Int)) Int i) ${levels}`);
    expect(subterms([script.term("(f100 7)")])).toHaveLength(101);
  });

  test("a sort that doubles at each level is refused", () => {
    const levels = tower(60, (low, high) => `(define-sort S${high} () (Array S${low} S${low}))`);
    expect(new Script("(declare-sort S0)").error(levels)).toMatch(/^limit/);
  });
});

describe("recursion", () => {
  const define = (body) => `(declare-heap (Int Int)) (define-fun-rec P () Bool ${body})`;

  test("only Boolean functions over a heap are predicates", () => {
    const script = new Script(
      `(define-fun-rec Q () Bool (not Q)) ${define("P")} (define-fun-rec n () Int n)`,
    );
    const kinds = ["Q", "P", "n"].map((name) => script.term(name).symbol.kind);
    expect(kinds).toEqual(["recursive", "predicate", "recursive"]);
  });

  test.each([
    "(not (not P))",
    "(=> true P)",
    "(wand emp P)",
    "(ite true P emp)",
    "(forall ((i Int)) (wsep P P))",
  ])("%s is positive", (body) => {
    expect(new Script().error(define(body))).toBe("no error");
  });

  test.each([
    "(not P)",
    "(=> P emp)",
    "(wand P emp)",
    "(ite P emp emp)",
    "(xor P emp)",
    "(not (= P emp))",
    "(let ((s (sep P P))) (or s (not s)))",
  ])("%s is not positive", (body) => {
    expect(new Script().error(define(body))).toContain("recursion under a negation");
  });

  test("within a group, only a call that leads back must be positive", () => {
    const group = (body) =>
      `(declare-heap (Int Int)) (define-funs-rec ((P () Bool) (Q () Bool)) ((not Q) ${body}))`;
    expect(new Script().error(group("Q"))).toBe("no error");
    expect(new Script().error(group("P"))).toContain("P calls Q");
  });
});
