// Random entailments between lists, most of them invalid.

export const BOUNDS = { locations: 3, cells: 2 };

/** Every existential is the content of a cell, so the oracle's small universe loses no witness. */
export function randomScript(random) {
  const pointer = (names) => (random.chance(0.15) ? "nil" : random.pick(names));
  const guards = (names) =>
    random.several(
      0,
      1,
      () => `(${random.pick(["=", "distinct"])} ${pointer(names)} ${pointer(names)})`,
    );
  const call = (names) => `(${random.pick(["p", "q"])} ${random.pick(names)} ${pointer(names)})`;

  const body = () => `(or (and ${guards(["a", "b"])} (= a ${pointer(["b"])}) emp)
    (exists ((u L)) (and ${guards(["a", "b", "u"])} (sep (pto a u) ${call(["u", "u", "b"])}))))`;
  const atom = (names) =>
    random.chance(0.7) ? call(names) : `(pto ${random.pick(names)} ${pointer(names)})`;
  const side = (names = ["x", "y"]) =>
    `(and ${guards(names)} (sep ${random.several(1, 2, () => atom(names)).join(" ")}))`;

  const left = side();
  const right = random.chance(0.6)
    ? left.replace(/\(p |\(q /, random.pick(["(p ", "(q "]))
    : side();
  return `(declare-sort L 0) (declare-heap (L L)) (declare-const x L) (declare-const y L)
    (define-funs-rec ((p ((a L) (b L)) Bool) (q ((a L) (b L)) Bool)) (${body()} ${body()}))
    (assert ${left}) (assert (not ${right}))`;
}
