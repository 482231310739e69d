import { expect, test } from "vitest";
import { expectedAnswer, FAMILIES } from "../../benchmarks/collections/families.js";
import { Random, seeds } from "../support/random.js";
import { answer, responses } from "../support/scripts.js";

test.each(Object.keys(FAMILIES))("%s, at the edge of satisfiability", async (name) => {
  for (const slack of [0, 1]) {
    expect(await answer(FAMILIES[name](8, slack).join("\n"))).toBe(expectedAnswer(slack));
  }
});

test("the reduction of a chain of disjoint unions grows linearly", async () => {
  const lengthAt = async (size) => {
    const script = `${FAMILIES["set-disjoint-unions"](size, 1).join("\n")}(check-sat)`;
    return (await responses(script, { rewrite: true })).join().length;
  };
  expect(await lengthAt(60)).toBeLessThan(2.5 * (await lengthAt(30)));
});

/** Every pair of the sets is counted, so no small tables exist. */
function entangled(count, constrainPair) {
  const names = Array.from({ length: count }, (_, index) => `S${index}`);
  const pairs = names.flatMap((right, index) => names.slice(0, index).map((left) => [left, right]));

  return [
    ...names.map((name) => `(declare-const ${name} (Set Int))`),
    ...pairs.map(([left, right]) => `(assert ${constrainPair(left, right)})`),
  ].join("\n");
}

test("entangled sets get a model from few regions", async () => {
  const overlap = (left, right) => `(>= (set.card (set.inter ${left} ${right})) 100)`;
  const script = `${entangled(12, overlap)} (assert (< (set.card S0) (set.card S1)))`;
  expect(await answer(script)).toBe("sat");
});

test("entangled sets are refuted by generated lemmas", async () => {
  const overlap = (left, right) => `(<= (set.card (set.inter ${left} ${right})) 1)`;
  const script = `${entangled(11, overlap)}
    (assert (= (set.card S0) (set.card S1) (set.card S2) 10))
    (assert (< (set.card (set.union S0 S1 S2)) 27))`;
  expect(await answer(script)).toBe("unsat");
});

test("sizes read off random sets have a checked model", async () => {
  for (const seed of seeds(15)) {
    const random = new Random(seed);
    const masks = Array.from({ length: 9 }, () => random.integer(0, 4095));
    const operators = { union: (a, b) => a | b, inter: (a, b) => a & b, minus: (a, b) => a & ~b };

    const term = (depth) => {
      const index = random.integer(0, masks.length - 1);
      if (depth === 0) return { text: `S${index}`, mask: masks[index] };

      const name = random.pick(Object.keys(operators));
      const [left, right] = [term(depth - 1), term(random.integer(0, depth - 1))];
      return {
        text: `(set.${name} ${left.text} ${right.text})`,
        mask: operators[name](left.mask, right.mask),
      };
    };

    const sizes = random.several(5, 9, () => {
      const { text, mask } = term(random.integer(0, 2));
      return `(assert (= (set.card ${text}) ${mask.toString(2).replaceAll("0", "").length}))`;
    });
    const declarations = masks.map((_, index) => `(declare-const S${index} (Set Int))`);
    const script = [...declarations, ...sizes, "(check-sat)(get-info :evidence)"].join("\n");
    expect(await responses(script), script).toEqual(["sat", "(:evidence model)"]);
  }
});
