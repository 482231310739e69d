import { expect, test } from "vitest";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";

const DEFINITIONS = `(declare-sort Loc 0) (declare-datatype Node ((node (next Loc) (other Loc))))
  (declare-heap (Loc Node)) (define-fun null () Loc (as sep.nil Loc))
  (define-fun-rec ls ((from Loc) (to Loc)) Bool (or (and (= from to) sep.emp)
    (exists ((u Loc)) (and (distinct from to) (sep (pto from (node u null)) (ls u to))))))
  (define-fun-rec nll ((from Loc) (to Loc)) Bool (or (and (= from to) sep.emp)
    (exists ((u Loc) (v Loc))
      (and (distinct from to) (sep (pto from (node u v)) (ls v null) (nll u to))))))
  (define-fun-rec dll ((from Loc) (last Loc) (before Loc) (to Loc)) Bool
    (or (and (= from to) (= last before) sep.emp)
        (exists ((u Loc)) (and (distinct from to) (distinct last before)
          (sep (pto from (node u before)) (dll u last from to))))))`;

const LENGTH = 12;
const x = (at) => (at === LENGTH ? "null" : `x${at}`);
const y = (at) => (at < 0 ? "null" : `y${at}`);
const positions = [...Array(LENGTH).keys()];

/** A segment between two positions, and the cells at one. */
const KINDS = {
  plain: [(i, j) => `(ls ${x(i)} ${x(j)})`, (i) => `(pto ${x(i)} (node ${x(i + 1)} null))`],
  nested: [
    (i, j) => `(nll ${x(i)} ${x(j)})`,
    (i) => `(pto ${x(i)} (node ${x(i + 1)} ${y(i)})) (ls ${y(i)} z${i}) (ls z${i} null)`,
  ],
  "doubly-linked": [
    (i, j) => `(dll ${x(i)} ${y(j - 1)} ${y(i - 1)} ${x(j)})`,
    (i) => `(and (= ${x(i)} ${y(i)}) (pto ${x(i)} (node ${x(i + 1)} ${y(i - 1)})))`,
  ],
};

async function certify(left, right) {
  const constants = positions.flatMap((at) =>
    [..."xyz"].map((name) => `(declare-const ${name}${at} Loc)`),
  );
  const check = `(check-entail (sep ${left.join(" ")}) (sep ${right.join(" ")})) (get-info :evidence)`;

  // With the prover's own search left out, only the certificate can give a proof.
  return responses(`${DEFINITIONS} ${constants.join("")} ${check}`, {
    certify: true,
    only: ["noll"],
  });
}

test.each(Object.keys(KINDS))("a long %s list is proved path by path", async (kind) => {
  const [segment, cells] = KINDS[kind];

  for (const seed of seeds(2)) {
    const random = new Random(seed);
    const left = positions.map((at) => (random.chance(1 / 3) ? cells(at) : segment(at, at + 1)));
    const cut = random.integer(1, LENGTH - 1);

    const proved = await certify(random.shuffled(left), [segment(0, cut), segment(cut, LENGTH)]);
    expect(proved, `seed ${seed}`).toEqual(["valid", "(:evidence proof)"]);
  }
});

test("what is left after the joins is proved too", async () => {
  const left = [...positions.map((at) => KINDS.plain[0](at, at + 1)), "(ls y0 y0)"];
  expect(await certify(left, ["(ls x0 null)", "sep.emp"])).toEqual(["valid", "(:evidence proof)"]);
});

test("a long list that starts at another cell is refuted by what it allocates", async () => {
  const left = [...positions.map((at) => KINDS.plain[0](at, at + 1)), "(pto x0 (node x0 null))"];
  expect(await certify(left, ["false"])).toEqual(["valid", "(:evidence proof)"]);
});
