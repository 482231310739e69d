// Random formulas over linear integer arithmetic and equality.

export const DECLARATIONS = `(declare-sort U 0) (declare-datatype Pair ((pair (key Int) (link U)) (none)))
  (declare-const a Int) (declare-const b Int) (declare-const c Int) (declare-const p Bool)
  (declare-const u U) (declare-const v U) (declare-const w U) (declare-fun f (Int) Int)`;

function randomInteger(random, names, depth) {
  const inner = () => randomInteger(random, names, depth - 1);
  if (depth === 0) return random.chance(0.7) ? random.pick(names) : random.integer(0, 5);

  return random.pick([
    inner,
    inner,
    () => `(+ ${inner()} ${inner()})`,
    () => `(- ${random.several(1, 3, inner).join(" ")})`,
    () => `(* ${random.integer(2, 3)} ${inner()})`,
    () => `(${random.pick(["div", "mod"])} ${inner()} ${random.integer(1, 3)})`,
    () => `(ite ${randomFormula(random, names, 0)} ${inner()} ${inner()})`,
    () => `(${random.pick(["abs", "abs", "f"])} ${inner()})`,
  ])();
}

function randomFormula(random, names, depth) {
  const number = () => randomInteger(random, names, random.pick([0, 0, 1, 1, depth === 0 ? 0 : 2]));
  const location = () => random.pick(["u", "v", "w"]);
  const inner = () => randomFormula(random, names, depth - 1);
  const comparison = () =>
    `(${random.pick(["<", "<=", "=", "=", "distinct"])} ${number()} ${number()})`;

  if (depth === 0 && random.chance(0.8)) return comparison();
  if (depth === 0) {
    const pair = () => `(pair ${number()} ${location()})`;
    return random.pick(["p", `(= ${location()} ${location()})`, `(= ${pair()} ${pair()})`]);
  }

  const bound = [`x${depth}`, `y${depth}`];
  const body = () => randomFormula(random, [...names, ...bound, ...bound], depth - 1);
  return random.pick([
    comparison,
    () => `(not ${inner()})`,
    () => `(${random.pick(["and", "and", "or", "=>", "xor", "="])} ${inner()} ${inner()})`,
    () => `(not (exists ((${bound[0]} Int) (${bound[1]} Int)) (and ${body()} ${body()})))`,
    () => `(forall ((${bound[0]} Int) (${bound[1]} Int)) (or ${body()} ${body()}))`,
  ])();
}

export function randomConjunction(random) {
  const parts = random.several(1, 4, () =>
    randomFormula(random, ["a", "b", "c"], random.integer(0, 2)),
  );
  return `(and ${parts.join(" ")})`;
}
