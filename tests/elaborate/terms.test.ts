import { expect, test } from "vitest";
import { printSort } from "../../src/logic/printer.js";
import { DECLARATIONS, Script } from "./script.js";

const script = new Script(DECLARATIONS);
const INFINITE = "(or (= m ext.bot) (= m ext.top))";
const EMPTY = "(as bag.empty (Bag Int))";

test.each([
  ["(and)", "true"],
  ["(or p)", "p"],
  ["(and p true p)", "(and p true p)"],
  ["(=> p q p)", "(=> p (=> q p))"],
  ["(xor p q p)", "(xor (xor p q) p)"],
  ["(= a b 1)", "(and (= a b) (= b 1))"],
  ["(> a b 1)", "(and (< b a) (< 1 b))"],
  ["(>= a r)", "(<= r (to_real a))"],
  ["(ite p 1 r)", "(ite p 1.0 r)"],
  ["(/ (- 2) 6)", "(- (/ 1.0 3.0))"],
  ["(/ 1 0)", "(/ 1.0 0.0)"],
  ["(+ -1 -0.50)", "(+ (- 1.0) (- (/ 1.0 2.0)))"],
  ["((_ divisible 3) a)", "(= (mod a 3) 0)"],
  ["(min a b)", "(ite (<= a b) a b)"],
  ["(max a b)", "(ite (<= a b) b a)"],
  ["(let ((a b) (b a)) (- a (let ((a 1)) a) b a))", "(- b 1 a b)"],
  ["(|f| (as |a| Int))", "(f a)"],
  ["(is-cons l)", "((_ is cons) l)"],
  ["(cons 1 (as none (List Real)))", "((as cons (List Real)) 1.0 (as none (List Real)))"],
  ["(match l (((cons h _) h) (none 0)))", "(ite ((_ is cons) l) (head l) 0)"],
  ["(match l ((none l) (other (tail other)) (none l)))", "(ite ((_ is none) l) l (tail l))"],
  [
    "(forall ((i Int)) (! (! (= (f i) a) :weight 2) :pattern ((f i)) :other b))",
    "(forall ((i Int)) (! (= (f i) a) :weight 2 :pattern ((f i))))",
  ],
  ["(sep (_ emp Int Int) sep.emp (sep))", "(sep emp emp emp)"],
  ["(wsep (pto x (node (as nil Loc))) (pto x 1))", "(wsep (pto x (node nil)) (pto x 1.0))"],
  ["(index S (wand p q))", "(index S (wand p q))"],
  ["(bagunion (bag a) emptybag)", `(bag.union_max (bag a 1) ${EMPTY})`],
  [
    "(bagminus (bagn a 2) (baginter A B))",
    "(bag.difference_subtract (bag a 2) (bag.inter_min A B))",
  ],
  ["(bag.inter_min A bag.empty)", `(bag.inter_min A ${EMPTY})`],
  ["(subset A B)", "(and (bag.subbag A B) (not (= A B)))"],
  ["(nsubseteq A B)", "(not (bag.subbag A B))"],
  ["(ni a A)", "(not (<= 1 (bag.count a A)))"],
  ["(inn a A b)", "(<= b (bag.count a A))"],
  ["(>= A B)", "(bag.<= B A)"],
  ["(> (bagmin A) a)", "(ext.< (ext.of a) (bag.min A))"],
  ["(neq m 1)", "(distinct m (ext.of 1))"],
  ["(bag m)", `(ite ${INFINITE} ${EMPTY} (bag (ext.int m) 1))`],
  ["(in m A)", `(ite ${INFINITE} (= A ${EMPTY}) (<= 1 (bag.count (ext.int m) A)))`],
  [
    "(inn m A b)",
    `(ite ${INFINITE} (and (= A ${EMPTY}) (= b 1)) (<= b (bag.count (ext.int m) A)))`,
  ],
  ["(set.insert x y S)", "(set.union (set.singleton x) (set.union (set.singleton y) S))"],
  ["(set.minus S T S)", "(set.minus (set.minus S T) S)"],
  ["(set.is_empty S)", "(= S (as set.empty (Set Loc)))"],
  ["(set.is_singleton S)", "(= (set.card S) 1)"],
  ["(_ bv258 8)", "#b00000010"],
  ["(str.++ (_ char #x41) (int.to.str a))", '(str.++ "A" (str.from_int a))'],
])("%s means %s", (text, canonical) => {
  expect(script.canonical(text)).toBe(canonical);
});

test.each([
  ["(select (store M 1 2) a)", "Real"],
  ["((as const (Array Int Bool)) p)", "(Array Int Bool)"],
  ["(lambda ((i Int) (j Loc)) r)", "(Array Int Loc Real)"],
  ["(concat w ((_ extract 2 0) w) ((_ repeat 2) w))", "(_ BitVec 27)"],
  ["((_ sign_extend 4) (bvcomp w #x01))", "(_ BitVec 5)"],
  ["(fp #b0 w #b101)", "(_ FloatingPoint 8 4)"],
  ["(fp.fma RNE g g ((_ to_fp 8 24) RTZ 1))", "(_ FloatingPoint 8 24)"],
  ["((_ fp.to_ubv 3) RNE (_ NaN 5 11))", "(_ BitVec 3)"],
  ["(str.in_re s ((_ re.loop 1 2) (re.* re.allchar)))", "Bool"],
  ["(seq.nth (seq.++ v (seq.unit 1)) (str.indexof s s))", "Int"],
])("%s has sort %s", (text, sort) => {
  expect(printSort(script.term(text).sort)).toBe(sort);
});

test.each([
  ["(+ a p)", "sort-mismatch 1:14 operand 2 of + has sort Bool, but must be Int or Real"],
  ["(f r)", "operand 1 of f has sort Real, but must be Int"],
  ["(f a a)", "arity 1:14 f takes 1 operand, not 2"],
  ["(a 1)", "a takes 0 operands, not 1"],
  ["(= x a)", "operand 2 of = has sort Int, but must be Loc"],
  ["(+ m 1)", "has sort ExtInt"],
  ["(< S T)", "has sort (Set Loc)"],
  ["(bagsum A a)", "operand 2 of bagsum"],
  ["(set.unoin S T)", "unknown-name 1:14 unknown name set.unoin; did you mean set.union?"],
  ["(let ((total 1)) totl)", "did you mean total?"],
  ["set.empty", "needs its sort"],
  ["none", "the sort of none is not clear"],
  ["(as a Bool)", "a has sort Int, but must be Bool"],
  ["(pto x a p)", "pto takes 2 operands"],
  ["(pto x y)", "pto needs the layer (Loc Loc), which declare-heap did not list"],
  ["(as nil Int)", "declare-heap did not list Int"],
  ["(_ emp Lco Cell)", "unknown sort Lco; did you mean Loc?"],
  ["((_ extract 8 0) w)", "cannot extract bits 8 down to 0"],
  ["((_ divisible 0) a)", "divisible takes one index"],
  ["(bvadd w #b1)", "operand 2 of bvadd"],
  ["(let ((i 1) (i 2)) p)", "i is bound twice"],
  ["(exists ((i Int)) i)", "the body of exists has sort Int"],
  ["(and (exists ((i Int)) p) (= i 0))", "unknown name i"],
  ["(exists ((i Int)) (! (= i 0) :named n))", "a named term must be closed"],
  ["(match l ((none 0)))", "match has no case for cons"],
  ["(match l (((cons h) 0) (none 0)))", "cons has 2 fields, not 1"],
  ["constructor", "unknown name constructor"],
])("%s is refused", (text, cause) => {
  expect(script.termError(text)).toContain(cause);
});

test("each binder has variables of its own", () => {
  const [first, second] = script.term("(and (exists ((a Int)) p) (exists ((a Int)) p))").operands;
  expect(new Set([first.variables[0], second.variables[0], script.term("a")]).size).toBe(3);
});

test("spatial operators need a heap", () => {
  expect(new Script().termError("(pto 1 2)")).toBe(
    "no-heap 1:14 pto needs a heap: use declare-heap first",
  );
});

test("numerals are reals in a logic without integers", () => {
  expect(new Script("(set-logic QF_LRA)").canonical("(ite true 1 2)")).toBe("(ite true 1.0 2.0)");
  expect(new Script("(set-logic AUFLIRA)").canonical("1")).toBe("1");
});

test("QF_SLRDI has its own union, subset and emptybag", () => {
  const spen = new Script(
    "(set-logic QF_SLRDI) (declare-fun emptybag () BagInt) (declare-const A BagInt)",
  );
  expect(spen.canonical("(subset A (bagunion A emptybag))")).toBe(
    `(bag.subbag A (bag.union_disjoint A ${EMPTY}))`,
  );
  expect(new Script("(declare-fun emptybag () BagInt)").term("emptybag").kind).toBe("variable");
});
