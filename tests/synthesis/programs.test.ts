import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";
import { cell, definitions, HEAP, PREDICATES } from "./client.js";

const H1 = "(declare-unknown H ((x Loc)) pre)";
const H2 = "(declare-unknown H ((x Loc) (y Loc)) pre)";
const G1 = "(declare-unknown G ((x Loc)) post)";
const G2 = "(declare-unknown G ((x Loc) (y Loc)) post)";
const G3 = "(declare-unknown G ((x Loc) (y Loc) (z Loc)) post)";
const READ_X = `(get-frame F1 (and (distinct x null) (H x)) ${cell("x")})`;
const X = "(pto x (node a b))";

// The predicates that the script has, its commands, formulas that are equivalent, and what is printed.
const CASES = {
  "a search that takes either branch needs a tree, and gives it back": {
    commands: [
      H1,
      G1,
      "(require-entail (and (= x null) (H x)) (G x))",
      READ_X,
      `(get-frame F2 (and coin (sep ${X} (F1 a b))) (H a))`,
      "(require-entail (sep F2 (G a)) (G x))",
      `(get-frame F3 (and (not coin) (sep ${X} (F1 a b))) (H b))`,
      "(require-entail (sep F3 (G b)) (G x))",
    ],
    same: [
      ["(H x)", "(tree x)"],
      ["(G x)", "(tree x)"],
    ],
  },
  "a cell that was read ahead is passed to the call": {
    commands: [
      H1,
      `(get-frame F1 (H x) ${cell("x")})`,
      `(get-frame F2 (and (distinct a null) (F1 a b)) ${cell("a")})`,
      "(require-entail (sep (pto a (node c d)) (F2 c d)) (H a))",
      "(require-entail (and (= a null) (F1 a b)) sep.emp)",
    ],
    same: [["(H x)", "(and (distinct x null) (list x))"]],
  },
  "an assertion becomes a back pointer": {
    commands: [
      H2,
      `(get-frame F1 (and (distinct x null) (H x y)) ${cell("x")})`,
      "(require-entail (and (distinct b y) (F1 a b)) false)",
      "(require-entail (and (= b y) (F1 a b)) (H a x))",
    ],
    same: [["(H x y)", "(dll x y)"]],
  },
  "the result of a recursive call is written to": {
    commands: [
      H1,
      G2,
      "(require-entail (and (= x null) (H x)) (G x null))",
      READ_X,
      `(get-frame F2 (sep ${X} (F1 a b)) (H a))`,
      "(require-entail (and (= r null) (sep F2 (G a r))) (G x x))",
      `(get-frame F3 (and (distinct r null) (sep F2 (G a r))) ${cell("r")})`,
      "(require-entail (sep (pto r (node c x)) (F3 c d)) (G x x))",
    ],
    same: [["(H x)", "(list x)"]],
    follows: [["(G x r)", "(and (= r x) (list x))"]],
  },
  "reversal stops at the accumulator": {
    commands: [
      H2,
      G3,
      "(require-entail (and (= x null) (H x y)) (G x y y))",
      `(get-frame F1 (and (distinct x null) (H x y)) ${cell("x")})`,
      "(get-frame F2 (sep (pto x (node y b)) (F1 a b)) (H a x))",
      "(require-entail (sep F2 (G a x r)) (G x y r))",
    ],
    same: [["(H x y)", "(list x)"]],
    follows: [["(G x null r)", "(list r)"]],
  },
  "the script's predicate is used, with its guard": {
    known: ["list", "tree"],
    commands: [
      H1,
      `(get-frame F1 (H x) ${cell("x")})`,
      "(require-entail (and (= a null) (F1 a b)) sep.emp)",
      "(require-entail (and (distinct a null) (F1 a b)) (H a))",
    ],
    printed: /\(\(and \(distinct x_1 \(as nil Loc\)\) \(list x_1\)\)\)\)$/,
  },
  "a callee's known precondition is abduced": {
    known: ["list", "seg"],
    commands: [
      H1,
      READ_X,
      "(get-frame F2 (F1 a b) (list b))",
      "(require-entail F2 (H a))",
      "(declare-unknown K ((x Loc)) pre)",
      "(get-frame F3 (K x) (exists ((e Loc)) (seg x e)))",
      `(get-frame F4 (F3 z) ${cell("z")})`,
    ],
    printed: /\(list o\).*\(seg x_1 /s,
  },
  "a count guards the cells": {
    known: ["sized"],
    commands: [
      "(declare-unknown H ((x Loc) (n Int)) pre)",
      "(require-entail (and (= i 0) (H x i)) sep.emp)",
      `(get-frame F1 (and (distinct i 0) (H x i)) ${cell("x")})`,
      "(require-entail (F1 a b) (H a (- i 1)))",
    ],
    follows: [["(sized x i)", "(H x i)"]],
  },
  "append adds the sizes": {
    known: ["sized"],
    commands: [
      "(declare-unknown G ((x Loc) (n Int) (m Int)) post)",
      `(get-frame F1 (and (> i 0) (sep (sized x i) (sized y j))) ${cell("x")})`,
      "(require-entail (and (= a null) (sep (pto x (node y b)) (F1 a b))) (G x i j))",
      `(require-entail (and (> i 1) (sep ${X} (G a (- i 1) j))) (G x i j))`,
    ],
    printed: /\(sized x_1 \(\+ n m\)\)/,
  },
  "sizes do not cost a postcondition its back links": {
    known: ["sized"],
    commands: [
      "(declare-unknown G ((x Loc) (y Loc) (n Int)) post)",
      "(require-entail (and (= x null) (sized x i)) (G x y i))",
      "(require-entail (sep (pto x (node a y)) (G a x (- i 1))) (G x y i))",
    ],
    follows: [["(G x y i)", "(dll x y)"]],
  },
  "cases on the right whose guards overlap": {
    commands: [
      H2,
      `(require-entail (H x y) (or (and (= x y) sep.emp)
        (exists ((u Loc) (v Loc)) (sep (pto x (node u v)) (H u y)))))`,
    ],
    same: [["(H x y)", "(seg x y)"]],
  },
  "a cell that is read as one record": {
    commands: [
      H1,
      "(declare-const w Node)",
      "(get-frame F1 (and (distinct x null) (H x)) (exists ((u Node)) (pto x u)))",
      "(require-entail (F1 w) (H (next w)))",
    ],
    same: [["(H x)", "(list x)"]],
  },
  "two preconditions side by side": {
    commands: [
      H1,
      "(declare-unknown K ((x Loc)) pre)",
      `(get-frame F1 (sep (H x) (K y)) (sep ${cell("y")} ${cell("x")}))`,
      "(require-entail F1 sep.emp)",
    ],
    same: [
      ["(H x)", cell("x")],
      ["(K y)", cell("y")],
    ],
  },
  "a callee that gives its precondition back": {
    commands: [
      H1,
      "(require-entail (and (= x null) (H x)) (H x))",
      READ_X,
      `(get-frame F2 (sep ${X} (F1 a b)) (H a))`,
      "(require-entail (sep F2 (H a)) (H x))",
    ],
    same: [["(H x)", "(list x)"]],
  },
  "a caller's heap is admitted whole": {
    known: ["list"],
    commands: [
      H1,
      `(get-frame F1 (H x) ${cell("x")})`,
      `(require-entail (sep ${X} (list a)) (H x))`,
    ],
    follows: [[`(sep ${X} (list a))`, "(H x)"]],
  },
  "a postcondition serves as a loop's invariant": {
    known: ["list"],
    commands: [
      G1,
      "(require-entail (list x) (G x))",
      `(get-frame F1 (and (distinct x null) (G x)) ${cell("x")})`,
      "(require-entail (F1 a b) (G a))",
      "(require-entail (and (= x null) (G x)) sep.emp)",
    ],
    same: [["(G x)", "(list x)"]],
  },
  "a callee that frees the rest is given what it needs and no more": {
    commands: [
      H1,
      "(declare-unknown K ((x Loc)) pre)",
      "(declare-unknown L ((x Loc)) post)",
      `(get-frame F1 (K y) ${cell("y")})`,
      "(get-frame F2 (sep (pto y (node c d)) (F1 c d)) (H c))",
      "(require-entail F2 (L y))",
      `(get-frame F3 (and (distinct x null) (H x)) ${cell("x")})`,
      "(require-entail (F3 a b) (H a))",
    ],
    same: [
      ["(K x)", "(and (distinct x null) (list x))"],
      ["(L x)", cell("x")],
    ],
  },
  "the second list is read at the end of the first": {
    commands: [
      H2,
      G2,
      `(get-frame F1 (H x y) ${cell("x")})`,
      `(get-frame F2 (and (distinct a null) (sep ${X} (F1 a b))) (H a y))`,
      "(require-entail (sep F2 (G a y)) (G x y))",
      `(get-frame F3 (and (= a null) (sep (pto x (node y b)) (F1 a b))) ${cell("y")})`,
      "(require-entail (sep (pto y (node c x)) (F3 c d)) (G x y))",
    ],
    same: [["(H x y)", `(and (distinct x null) (sep (list x) ${cell("y")}))`]],
  },
  "a child is written to after the call": {
    commands: [
      H1,
      G1,
      "(require-entail (and (= x null) (H x)) (G x))",
      READ_X,
      `(get-frame F2 (sep ${X} (F1 a b)) (H a))`,
      "(require-entail (and (= a null) (sep F2 (G a))) (G x))",
      `(get-frame F3 (and (distinct a null) (sep F2 (G a))) ${cell("a")})`,
      "(require-entail (sep (pto a (node c x)) (F3 c d)) (G x))",
    ],
    same: [
      ["(H x)", "(list x)"],
      ["(G x)", "(exists ((u Loc)) (dll x u))"],
    ],
  },
  "a known list is passed to an unknown precondition": {
    known: ["list"],
    commands: [
      H1,
      "(declare-unknown L ((x Loc)) post)",
      READ_X,
      "(require-entail (F1 a b) (H a))",
      "(get-frame F2 (sep (list p) (list q)) (H p))",
      "(require-entail F2 (L q))",
    ],
    same: [["(L x)", "(list x)"]],
  },
};

test.each(Object.keys(CASES))(
  "%s",
  async (name) => {
    const { known = [], commands, same = [], follows = [], printed = /./ } = CASES[name];
    const defined = (names) => names.map((one) => PREDICATES[one]).join("\n");
    const text = await definitions(HEAP + defined(known), commands);
    expect(text).toMatch(printed);

    const claims = [...follows, ...same, ...same.map((pair) => pair.toReversed())];
    const checks = claims.map(([left, right]) => `(check-entail ${left} ${right})`);
    const script = HEAP + defined(Object.keys(PREDICATES)) + text + checks.join("");
    expect(await responses(script, { timeout: 30_000 }), text).toEqual(claims.map(() => "valid"));
  },
  120_000,
);
