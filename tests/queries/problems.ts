// Random operands for the commands for verifiers, over the predicates of `LISTS`. `u` is to be found.

function heap(random, targets, most) {
  const atom = () => {
    const [from, to] = [random.pick(["x", "x", "y"]), random.pick(targets)];
    const length = random.pick(["n", "1", "2"]);
    return random.pick([
      `(pto ${from} (node ${to}))`,
      `(ls ${from} ${to})`,
      `(seg ${from} ${to} ${length})`,
    ]);
  };
  return `(sep emp ${random.several(1, most, atom).join(" ")})`;
}

export function randomSides(random) {
  const fact = random.pick(["true", "(> n 0)", "(distinct x y)", "(distinct x nil)"]);
  const left = `(and ${fact} ${heap(random, ["y", "nil"], 2)})`;
  return { left, right: heap(random, ["u", "u", "y", "nil"], 1) };
}

export function randomLoan(random) {
  const atom = (from, targets) => {
    const [to, length] = [random.pick(targets), random.pick(["n", "1"])];
    return random.pick([
      `(pto ${from} (node ${to}))`,
      `(ls ${from} ${to})`,
      `(seg ${from} ${to} ${length})`,
    ]);
  };
  const [first, second] = [atom("x", ["y"]), atom("y", ["nil"])];
  const wanted = () =>
    random.pick([first, second, atom(random.pick(["x", "y"]), ["u", "u", "nil"])]);
  const oneCase = () => ({
    taken: random.pick(["emp", "emp", second, wanted()]),
    borrowed: random.several(1, 2, wanted),
  });

  const condition = random.pick(["true", "true", "(> n 0)", "(= y nil)"]);
  const cases = [oneCase(), condition === "true" ? { taken: "emp", borrowed: [] } : oneCase()];
  const byCases = (formulaOf) => `(ite ${condition} ${cases.map(formulaOf).join(" ")})`;
  const fact = random.pick(["true", "(> n 0)", "(distinct x y)"]);

  return {
    left: `(and ${fact} (sep ${first} ${second}))`,
    right: byCases(({ taken, borrowed }) => {
      return `(sep ${taken} ${borrowed.map((one) => `(borrow ${one})`).join(" ")})`;
    }),
    taken: byCases(({ taken }) => taken),
    held: byCases(
      ({ borrowed }) => `(and true ${borrowed.map((one) => `(sep ${one} true)`).join(" ")})`,
    ),
    takesNothing: cases.every(({ taken }) => taken === "emp"),
  };
}

export function randomState(random) {
  const path = random.pick([["x"], ["x", "y"], ["x", "z"], ["x", "z", "y"], ["y", "x"]]);
  const atoms = path.map((from, position) => {
    const to = path[position + 1] ?? random.pick(["nil", "nil", "y", "x"]);
    const length = random.pick(["n", "1", "(- n 1)"]);
    return random.pick([
      `(pto ${from} (node ${to}))`,
      `(ls ${from} ${to})`,
      `(seg ${from} ${to} ${length})`,
    ]);
  });
  const fact = random.pick(["true", "(= n 0)", "(= n 2)", "(> n 0)", "(= x y)", "(= y nil)"]);
  return `(and ${fact} (sep emp ${atoms.join(" ")}))`;
}
