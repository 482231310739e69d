// Random formulas over 3-bit words: their normal form and their decision in process, against all values.
import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { and, equal, ite, not, or } from "../../src/logic/builders.js";
import { valueOfConstant } from "../../src/logic/model.js";
import { bitVectorSort, BOOL } from "../../src/logic/sorts.js";
import { newVariable, operation } from "../../src/logic/terms.js";
import { printTerm } from "../../src/logic/printer.js";
import { bitVector } from "../../src/logic/values.js";
import { solve } from "../../src/prover/equations.js";
import { normalise } from "../../src/prover/normal-form.js";
import { decideInProcess } from "../../src/pure/arithmetic/decide.js";
import { Random, seeds } from "../support/random.js";

const WORD = bitVectorSort(3);
const NAMES = ["x", "y", "z"].map((name) => newVariable(name, WORD));
const VALUES = [0, 1, 2, 3, 4, 5, 6, 7];
const STACKS = VALUES.flatMap((x) => VALUES.flatMap((y) => VALUES.map((z) => [x, y, z])));

const BINARY = {
  bvadd: (a, b) => a + b,
  bvsub: (a, b) => a - b,
  bvmul: (a, b) => a * b,
  bvand: (a, b) => a & b,
  bvor: (a, b) => a | b,
  bvxor: (a, b) => a ^ b,
  bvshl: (a, b) => a << b,
  bvlshr: (a, b) => a >> b,
  bvudiv: (a, b) => (b === 0 ? 7 : Math.floor(a / b)),
  bvurem: (a, b) => (b === 0 ? a : a % b),
};
const RELATIONS = {
  "=": (a, b) => a === b,
  bvult: (a, b) => a < b,
  bvule: (a, b) => a <= b,
  bvugt: (a, b) => a > b,
  bvuge: (a, b) => a >= b,
  bvslt: (a, b) => (a ^ 4) < (b ^ 4),
};

function valueOf(term, stack) {
  if (term.kind === "variable") return stack[NAMES.indexOf(term)];
  if (term.kind === "literal") return term.sort === BOOL ? term.value : Number(term.value);

  const { operator } = term;
  const values = term.operands.map((operand) => valueOf(operand, stack));
  if (operator in BINARY) return values.reduce((a, b) => BINARY[operator](a, b) & 7);
  if (operator in RELATIONS) return RELATIONS[operator](...values);

  const [first, second, third] = values;
  const others = { bvnot: 7 - first, bvneg: -first & 7, not: !first, ite: first ? second : third };
  return { ...others, and: values.every(Boolean), or: values.some(Boolean) }[operator];
}

function word(random, depth) {
  const constant = bitVector(BigInt(random.pick(VALUES)), 3);
  if (depth === 0 || random.chance(0.2)) return random.chance(0.8) ? random.pick(NAMES) : constant;

  const inner = () => word(random, depth - 1);
  if (random.chance(0.08)) return ite(comparison(random, 0), inner(), inner());
  if (random.chance(0.12)) return operation(random.pick(["bvnot", "bvneg"]), [inner()], WORD);

  const operator = random.pick([...Object.keys(BINARY), "bvadd", "bvsub", "bvadd", "bvsub"]);
  const isSum = operator === "bvadd" || operator === "bvsub";
  return operation(
    operator,
    [inner(), random.chance(isSum ? 0.3 : 0.9) ? constant : inner()],
    WORD,
  );
}

function comparison(random, depth) {
  const relation = random.pick(["=", "bvult", "bvule", ...Object.keys(RELATIONS)]);
  const atom = operation(relation, [word(random, depth), word(random, depth)], BOOL);
  return random.chance(0.3) ? not(atom) : atom;
}

const differAt = (one, other) => STACKS.find((at) => valueOf(one, at) !== valueOf(other, at));

test("the normal form keeps the meaning, and so does solving an equation", () => {
  for (const seed of seeds(120)) {
    const formula = comparison(new Random(seed), 2);
    const normal = normalise(formula);
    expect(differAt(formula, normal), printTerm(formula)).toBeUndefined();

    const solution = solve(normal, () => true);
    if (solution) expect(differAt(formula, equal(...solution)), printTerm(formula)).toBeUndefined();
  }
});

test("what is decided in process is right", async () => {
  const counts = { sat: 0, unsat: 0, unknown: 0 };

  for (const seed of seeds(120)) {
    const random = new Random(seed);
    const next = () => comparison(random, random.pick([0, 0, 1, 1, 2]));
    const formula = and([next(), next(), next(), or([next(), next()])]);
    const verdict = decideInProcess([formula], Budget.unlimited());
    counts[verdict.answer]++;

    if (verdict.answer === "unsat") {
      expect(
        STACKS.some((at) => valueOf(formula, at)),
        printTerm(formula),
      ).toBe(false);
    } else if (verdict.answer === "sat") {
      const model = await verdict.model(Budget.unlimited());
      const stack = NAMES.map((name) => Number(valueOfConstant(model, name).value));
      expect(valueOf(formula, stack), printTerm(formula)).toBe(true);
    }
  }
  expect(Math.min(counts.sat, counts.unsat)).toBeGreaterThan(counts.unknown / 10);
});
