// Entailments between overlaid heaps as nested arrays in SMT-LIB's syntax, and random ones.
//
// There is one location sort, so that every kind of aliasing can happen. A cell is `(f u)`, `(g u)` or
// `(two u v)`, each in a layer of its own.
import { printSExpression } from "../../src/logic/s-expression.js";

export const VARIABLES = ["a", "b", "c", "d", "e"];
export const SETS = ["A", "B", "C"];

const pto = (location, ...content) => ["pto", location, content];
const segment = (parameters, existentials, guards, ...atoms) => {
  const base = parameters.includes("p")
    ? [
        ["=", "x", "y"],
        ["=", "p", "l"],
      ]
    : [["=", "x", "y"]];
  return { parameters, existentials, base, guards, atoms };
};
const ACYCLIC = [["distinct", "x", "y"]];
const ENDS = ["x", "y"];
const DOUBLE = ["x", "y", "p", "l"];
const layered = (u, v) => ["wsep", pto("x", "f", u), pto("x", "g", v)];

/** The last atom of each is its recursive call, and `u` is the next location. */
export const DEFINITIONS = {
  lf: segment(ENDS, ["u"], ACYCLIC, pto("x", "f", "u"), ["lf", "u", "y"]),
  lg: segment(ENDS, ["u"], ACYCLIC, pto("x", "g", "u"), ["lg", "u", "y"]),
  cyclic: segment(ENDS, ["u"], [], pto("x", "f", "u"), ["cyclic", "u", "y"]),
  list: {
    ...segment(["x"], ["u"], [], pto("x", "f", "u"), ["list", "u"]),
    base: [["=", "x", "nil"]],
  },
  both: segment(ENDS, ["u"], ACYCLIC, layered("u", "u"), ["both", "u", "y"]),
  dll: segment(DOUBLE, ["u"], [...ACYCLIC, ["distinct", "p", "l"]], pto("x", "two", "u", "p"), [
    "dll",
    "u",
    "y",
    "x",
    "l",
  ]),
  ring: segment(DOUBLE, ["u"], [], pto("x", "two", "u", "p"), ["ring", "u", "y", "x", "l"]),
  split: segment(DOUBLE, ["u"], ACYCLIC, layered("u", "p"), ["split", "u", "y", "x", "l"]),
  loose: segment(ENDS, ["u", "v"], ACYCLIC, pto("x", "two", "u", "v"), ["loose", "u", "y"]),
  owned: segment(
    [...ENDS, "o"],
    ["u"],
    [...ACYCLIC, ["distinct", "x", "o"]],
    pto("x", "two", "u", "o"),
    ["owned", "u", "y", "o"],
  ),
  nll: segment(
    [...ENDS, "o"],
    ["u", "v"],
    ACYCLIC,
    pto("x", "two", "u", "v"),
    ["lf", "v", "o"],
    ["nll", "u", "y", "o"],
  ),
  loops: segment(
    ENDS,
    ["u", "v", "w"],
    ACYCLIC,
    pto("x", "two", "u", "v"),
    pto("v", "f", "w"),
    ["lf", "w", "v"],
    ["loops", "u", "y"],
  ),
  lassos: segment(
    [...ENDS, "o"],
    ["u", "v"],
    ACYCLIC,
    pto("x", "two", "u", "v"),
    ["cyclic", "v", "o"],
    ["lassos", "u", "y", "o"],
  ),
  rows: segment(
    ENDS,
    ["u", "v"],
    ACYCLIC,
    layered("u", "v"),
    ["dll", "v", "nil", "nil", "v"],
    ["rows", "u", "y"],
  ),
  wheels: segment(
    ENDS,
    ["u", "v"],
    ACYCLIC,
    layered("u", "v"),
    ["ring", "v", "nil", "nil", "v"],
    ["wheels", "u", "y"],
  ),
  tailed: segment(ENDS, ["u"], ACYCLIC, pto("x", "two", "u", "y"), ["tailed", "u", "y"]),
  skl1: segment(ENDS, ["u"], ACYCLIC, pto("x", "two", "u", "nil"), ["skl1", "u", "y"]),
  skl2: segment(
    ENDS,
    ["u", "v"],
    ACYCLIC,
    pto("x", "two", "v", "u"),
    ["skl1", "v", "u"],
    ["skl2", "u", "y"],
  ),
};

/** Predicates that may stand for one another, or nearly. */
const KINDS = [
  ["lf", "cyclic", "list"],
  ["lf", "lg"],
  ["lf", "lg", "both", "split"],
  ["dll", "ring", "loose"],
  ["dll"],
  ["owned", "skl1", "loose"],
  ["nll", "lg", "lf"],
  ["loops", "nll"],
  ["nll", "lassos"],
  ["rows", "wheels"],
  ["tailed", "owned"],
  ["skl2", "skl1"],
];

const rename = (tree, names) =>
  Array.isArray(tree) ? tree.map((part) => rename(part, names)) : (names[tree] ?? tree);

/** The tree with one of the names replaced at one place. */
function mutate(random, tree, names) {
  const count = tree.flat(Infinity).filter((leaf) => names.includes(leaf)).length;
  let chosen = random.integer(0, count - 1);
  const visit = (part) => {
    if (Array.isArray(part)) return part.map(visit);
    return names.includes(part) && chosen-- === 0 ? random.pick(names) : part;
  };
  return visit(tree);
}

/** A slight change. The first cell stays at x, so that brute force ends. */
function alter(random, definition) {
  const { parameters, existentials, base, guards, atoms } = definition;
  const names = [...parameters, ...existentials, "nil"];
  const guard = [
    random.pick(["distinct", "distinct", "="]),
    random.pick(names),
    random.pick(names),
  ];
  const content = (cell) => ["pto", "x", mutate(random, cell[2], names)];
  const first =
    atoms[0][0] === "pto" ? content(atoms[0]) : ["wsep", atoms[0][1], content(atoms[0][2])];

  const change = random.pick([
    { guards: guards.slice(1) },
    { guards: guards.slice(0, -1) },
    { guards: [...guards, guard] },
    { guards: mutate(random, guards, names) },
    { base: mutate(random, base, [...parameters, "nil"]) },
    { base: base.slice(0, -1) },
    { atoms: [first, ...atoms.slice(1)] },
    { atoms: [atoms[0], ...mutate(random, atoms.slice(1), names)] },
  ]);
  return { ...definition, ...change };
}

/** The left side is the right one with segments cut and unfolded, and then either may be changed. */
export function randomEntailment(random) {
  const kind = random.pick(KINDS);
  const definitions = { ...DEFINITIONS };
  if (random.chance(0.25)) {
    const name = random.pick(kind);
    definitions[name] = alter(random, definitions[name]);
  }

  const locations = [...VARIABLES, "nil"];
  const unused = [...VARIABLES];
  const fresh = () => unused.shift() ?? random.pick(VARIABLES);
  const place = () =>
    random.chance(0.4) ? "nil" : random.chance(0.6) ? fresh() : random.pick(locations);
  const join = () => (random.chance(0.6) ? "sep" : "wsep");

  const atom = () => {
    if (random.chance(0.15)) return pto(fresh(), random.pick(["f", "g"]), place());
    const name = random.pick(kind);
    return [
      name,
      random.chance(0.8) ? fresh() : "a",
      ...definitions[name].parameters.slice(1).map(place),
    ];
  };

  const refine = (tree) => {
    if (tree[0] === "pto") return tree;
    if (!(tree[0] in definitions))
      return [random.chance(0.85) ? tree[0] : join(), ...tree.slice(1).map(refine)];

    const { parameters, existentials, atoms } = definitions[tree[0]];
    const names = Object.fromEntries(
      parameters.map((name, position) => [name, tree[position + 1]]),
    );
    const call = (changes) => [tree[0], ...rename(parameters, { ...names, ...changes })];
    if (random.chance(0.35)) {
      const [middle, last] = [fresh(), parameters.includes("p") && fresh()];
      return [
        random.chance(0.9) ? "sep" : "wsep",
        call({ y: middle, l: last }),
        call({ x: middle, p: last }),
      ];
    }
    if (random.chance(0.35)) {
      for (const name of existentials) names[name] = fresh();
      return ["sep", ...rename(atoms, names)];
    }

    const other = random.chance(0.3) ? random.pick(kind) : tree[0];
    return [other, ...definitions[other].parameters.map((name) => names[name] ?? "nil")];
  };

  const atoms = random.several(1, 2, atom);
  const connective = join();
  let parts = atoms.map(refine).map((part) => (random.chance(0.3) ? refine(part) : part));
  if (random.chance(0.25)) parts.push(atom());
  const extra = parts.slice(atoms.length).filter(() => random.chance(0.7));
  let wanted = [...atoms, ...extra];
  if (random.chance(0.15)) [parts, wanted] = [wanted, parts];

  const comparison = () => [
    random.chance(0.8) ? "distinct" : "=",
    random.pick(VARIABLES),
    random.pick(locations),
  ];
  const left = {
    pure: random.several(0, 3, comparison),
    heap: [random.chance(0.8) ? connective : join(), ...parts],
  };
  const right = {
    pure: random.chance(0.1) ? [comparison()] : [],
    heap: [connective, ...wanted],
    existentials: [],
  };

  if (random.chance(0.4)) addSharing(random, left, right);
  else if (random.chance(0.35))
    right.heap = [join(), random.chance(0.5) ? right.heap : wanted[0], "true"];
  if (random.chance(0.05)) left.heap = [join(), left.heap, "true"];
  if (random.chance(0.1)) right.existentials.push(random.pick(VARIABLES));

  const changed = random.pick([left, right]);
  if (random.chance(0.3)) changed.heap = mutate(random, changed.heap, locations);
  return { definitions, left, right };
}

function addSharing(random, left, right) {
  const index = ([connective, ...parts], sets) => [
    connective,
    ...parts.map((part, position) =>
      position < sets.length ? ["index", sets[position], part] : part,
    ),
  ];
  const constraint = (sets) => {
    const single = () => ["set.singleton", random.pick(VARIABLES)];
    const set = () =>
      random.chance(0.7)
        ? random.pick(sets)
        : random.chance(0.4)
          ? single()
          : ["set.union", random.pick(sets), random.chance(0.5) ? single() : random.pick(sets)];
    const relation = random.chance(0.35)
      ? ["set.member", random.pick(VARIABLES), set()]
      : [random.pick(["=", "set.subset"]), set(), set()];
    return random.chance(0.2) ? ["not", relation] : relation;
  };

  const given = SETS.slice(0, left.heap.length - 1);
  left.heap = index(left.heap, given);
  left.pure.push(...random.several(0, 2, () => constraint(given)));

  const names = given
    .slice(0, right.heap.length - 1)
    .map((set) => (random.chance(0.6) ? set : random.pick(["Y", "Z"])));
  right.heap = index(right.heap, names);
  right.existentials.push(...new Set(names.filter((name) => !SETS.includes(name))));
  if (random.chance(0.4)) right.pure.push(constraint([...given, ...names]));
}

const sorted = (names) => names.map((name) => [name, /[A-Z]/.test(name) ? "(Set Loc)" : "Loc"]);
const exists = (names, body) => (names.length > 0 ? ["exists", sorted(names), body] : body);

export function rulesOf({ base, guards, atoms, existentials }) {
  return [
    { existentials: [], pure: base, heap: "sep.emp" },
    { existentials, pure: guards, heap: ["sep", ...atoms] },
  ];
}

export function printEntailment({ definitions, left, right }) {
  const formula = ({ existentials = [], pure, heap }) =>
    exists(existentials, ["and", ...pure, heap]);
  const used = new Set(
    [left.heap, right.heap].flat(Infinity).filter((name) => name in definitions),
  );
  for (const name of used)
    for (const [head] of definitions[name].atoms) if (head in definitions) used.add(head);

  const commands = [
    ...sorted([...VARIABLES, ...SETS]).map((pair) => ["declare-const", ...pair]),
    ...Object.entries(definitions)
      .filter(([name]) => used.has(name))
      .map(([name, definition]) => {
        return [
          "define-fun-rec",
          name,
          sorted(definition.parameters),
          "Bool",
          ["or", ...rulesOf(definition).map(formula)],
        ];
      }),
    ["assert", formula(left)],
    ["assert", ["not", formula(right)]],
  ];
  return `(declare-sort Loc 0)
(declare-datatypes ((F 0) (G 0) (Two 0)) (((f (fn Loc))) ((g (gn Loc))) ((two (t1 Loc) (t2 Loc)))))
(declare-heap (Loc F) (Loc G) (Loc Two))
${rename(commands, { nil: "(as nil Loc)" }).map(printSExpression).join("\n")}`;
}
