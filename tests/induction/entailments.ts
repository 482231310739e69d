// Random entailments that take induction to prove.

export const BOUNDS = { locations: 4, cells: 3 };
export const COUNTING_BOUNDS = { locations: 3, cells: 2, integers: [-1, 0, 1, 2] };

/** Every existential is the address or content of a cell, so a small universe loses no witness. */
export function randomScript(random, beside = (side) => side) {
  const term = (names) => (random.chance(0.1) ? "nil" : random.pick(names));
  const guard = (names) =>
    random.chance(0.25)
      ? `(${random.pick(["=", "distinct", "distinct"])} ${term(names)} ${term(names)})`
      : "true";
  const predicate = () => random.pick(["p", "q"]);

  const base = () =>
    `(and ${guard(["a", "b"])} ${random.pick(["(= a b) emp", "(= a b) emp", "(pto a b)"])})`;
  const step = () => {
    const atoms = random.pick([
      `(pto a u) (${predicate()} u b)`,
      `(pto a u) (${predicate()} u ${term(["a", "b"])})`,
      `(pto u b) (${predicate()} a u)`,
    ]);
    return `(exists ((u L)) (and ${guard(["a", "b", "u"])} (sep ${atoms})))`;
  };
  const body = () =>
    `(or ${base()} ${step()} ${random.chance(0.15) ? `(${predicate()} a b)` : ""})`;

  const atom = (from, to) => `(${random.chance(0.75) ? predicate() : "pto"} ${from} ${to})`;
  const end = term(["z", "z", "x"]);
  const left = random.pick([atom("x", end), `(sep ${atom("x", "y")} ${atom("y", end)})`]);
  const right = () =>
    random.pick([
      atom("x", end),
      atom("x", end),
      `(sep ${atom("x", term(["y", "z"]))} true)`,
      `(exists ((w L)) (sep ${atom("x", "w")} (pto w ${end})))`,
    ]);

  return `(declare-sort L 0) (declare-heap (L L))
    (declare-const x L) (declare-const y L) (declare-const z L)
    (define-funs-rec ((p ((a L) (b L)) Bool) (q ((a L) (b L)) Bool)) (${body()} ${body()}))
    (assert (and ${guard(["x", "y", "z"])} ${beside(left)}))
    (assert (not (or ${random.several(1, 2, () => beside(right())).join(" ")})))`;
}

/** Both sides have the same further atoms, which may all be empty. */
export function randomFramedScript(random) {
  const names = Array.from({ length: 14 }, (_, at) => `f${at}`);
  const chunks = names.map((name) => {
    const cell = `(pto ${name} ${random.pick(["x", "y", "nil"])})`;
    return `(ite (= ${name} ${random.pick(["nil", "z"])}) emp ${cell})`;
  });

  const script = randomScript(random, (side) => `(sep ${side} ${chunks.join(" ")})`);
  const declarations = names.map((name) => `(declare-const ${name} L)`).join(" ");
  return script.replace("(define-funs-rec", `${declarations} (define-funs-rec`);
}

/** Lists that count their cells, from either end and by different steps. */
export function randomCountingScript(random) {
  const plus = (name) => `(+ ${name} ${random.pick([0, 0, 0, 1, "(- 1)"])})`;
  const predicate = () => random.pick(["p", "q"]);
  const bound = (name) => random.pick(["true", "true", `(<= ${random.integer(0, 2)} ${name})`]);

  const body = (own) => {
    const callee = random.pick([own, own, predicate()]);
    const base = random.pick(["(= a b) (= k 0) emp", "(= k 1) (pto a b)"]);
    const step = random.pick([
      `(pto a u) (${callee} u b (- k 1))`,
      `(pto u b) (${callee} a u (- k 1))`,
    ]);
    return `(or (and ${base}) (exists ((u L)) (and (< 0 k) (sep ${step}))))`;
  };

  const [left, right] = random.pick([
    [`(${predicate()} x y m)`, `(${predicate()} x y ${plus("m")})`],
    [
      `(sep (${predicate()} x y m) (${predicate()} y x n))`,
      `(${predicate()} x x (+ m ${plus("n")}))`,
    ],
    [
      `(${predicate()} x y m)`,
      `(exists ((w L)) (sep (${predicate()} x w (- ${plus("m")} 1)) (pto w y)))`,
    ],
    [
      `(${predicate()} x y (+ m n))`,
      `(exists ((w L)) (sep (${predicate()} x w m) (${predicate()} w y ${plus("n")})))`,
    ],
  ]);

  return `(declare-sort L 0) (declare-heap (L L))
    (declare-const x L) (declare-const y L) (declare-const m Int) (declare-const n Int)
    (define-funs-rec ((p ((a L) (b L) (k Int)) Bool) (q ((a L) (b L) (k Int)) Bool)) (${body("p")} ${body("q")}))
    (assert (and ${bound("m")} ${bound("n")} ${left})) (assert (not ${right}))`;
}
