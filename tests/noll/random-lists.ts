// Random list problems as plain data, their text, and a brute-force answer. Variable 0 is nil.
import type { Random } from "../support/random.js";

export const LISTS = `
(declare-sort Loc 0)
(declare-datatypes ((Node 0)) (((node (next Loc)))))
(declare-heap (Loc Node))
(define-fun-rec ls ((x Loc) (y Loc)) Bool
  (or (and (= x y) (_ emp Loc Node))
      (exists ((u Loc)) (and (distinct x y) (sep (pto x (node u)) (ls u y))))))`;

export function randomProblem(random: Random) {
  const variables = random.integer(2, 5);
  const variable = () => (random.chance(0.1) ? 0 : random.integer(1, variables));
  const literal = () => ({ from: variable(), to: variable(), isEqual: random.chance(0.3) });
  const clauses = (most) => random.several(0, most, () => random.several(1, 2, literal));
  const atom = () => ({ from: variable(), to: variable(), isCell: random.chance(0.25) });

  const atoms = [];
  for (let count = random.integer(0, 4); count > 0; count--) {
    const from = atoms.length > 0 && random.chance(0.6) ? atoms.at(-1).to : variable();
    atoms.push({ ...atom(), from });
  }
  const left = { atoms, clauses: clauses(3), isExact: random.chance(0.9) };

  // Unrelated sides are nearly always invalid, so a right side is the left with a few changes.
  const right = () => {
    let changed = [...atoms];
    for (let count = random.integer(0, 3); count > 0 && changed.length > 0; count--) {
      changed = mutate(changed, random, variable);
    }
    const isExact = random.chance(0.8);
    return { atoms: random.shuffled(changed), clauses: clauses(random.integer(0, 1)), isExact };
  };
  const rights = random.several(0, random.pick([1, 2, 5]), right);
  if (atoms.length > 1 && random.chance(0.3)) rights.push(...detourCases(atoms, random));
  return { variables, left, rights };
}

/** Two atoms joined, and cases for heaps where the first passes through the end of the second. */
function detourCases([first, second, ...others], random) {
  const segment = (from, to) => ({ from, to, isCell: false });
  const cases = [
    [segment(first.from, second.to)],
    [segment(first.from, second.to), segment(second.to, first.to), second],
  ];
  return cases.map((atoms) => {
    return { atoms: [...atoms, ...others], clauses: [], isExact: random.chance(0.95) };
  });
}

function mutate(atoms, random, variable) {
  const position = random.integer(0, atoms.length - 1);
  const [chosen, others] = [atoms[position], atoms.toSpliced(position, 1)];
  const follower = others.find((atom) => atom.from === chosen.to);
  const segment = (from, to) => ({ from, to, isCell: false });

  if (follower !== undefined && random.chance(0.7)) {
    return [...others.filter((atom) => atom !== follower), segment(chosen.from, follower.to)];
  }
  const middle = variable();
  return random.pick([
    others,
    [...others, { ...chosen, isCell: !chosen.isCell }],
    [...others, { ...chosen, to: middle }],
    [...others, segment(chosen.from, middle), segment(middle, chosen.to)],
  ]);
}

export function printProblem({ variables, left, rights }) {
  const name = (index) => (index === 0 ? "(as nil Loc)" : `x${index}`);
  const literal = ({ from, to, isEqual }) =>
    `(${isEqual ? "=" : "distinct"} ${name(from)} ${name(to)})`;
  const atom = ({ from, to, isCell }) =>
    isCell ? `(pto ${name(from)} (node ${name(to)}))` : `(ls ${name(from)} ${name(to)})`;
  const heap = ({ atoms, clauses, isExact }) => {
    const pure = clauses.map((clause) => `(or false ${clause.map(literal).join(" ")})`);
    const rest = isExact ? "(_ emp Loc Node)" : "true";
    if (atoms.length === 0) return `(and true ${pure.join(" ")} ${rest})`;
    return `(and true ${pure.join(" ")} (sep ${atoms.map(atom).join(" ")} ${rest}))`;
  };

  return [
    LISTS,
    ...Array.from({ length: variables }, (_, index) => `(declare-const x${index + 1} Loc)`),
    `(assert ${heap(left)})`,
    ...rights.map((right) => `(assert (not ${heap(right)}))`),
  ].join("\n");
}

export function bruteForce({ variables, left, rights }) {
  for (const stack of stacks([0], variables + 1)) {
    if (!pureHolds(left, stack)) continue;

    for (const heap of heapsOf(left, stack, new Map(), 0)) {
      if (!rights.some((right) => heapHolds(right, stack, heap))) return "sat";
    }
  }
  return "unsat";
}

function* stacks(values, length) {
  if (values.length === length) return yield values;
  for (let value = 0; value <= Math.max(...values) + 1; value++) {
    yield* stacks([...values, value], length);
  }
}

function pureHolds({ clauses }, stack) {
  return clauses.every((clause) =>
    clause.some(({ from, to, isEqual }) => (stack[from] === stack[to]) === isEqual),
  );
}

/** Unfolds the definition in every way, through named locations and one unnamed one a segment. */
function* heapsOf(left, stack, heap, position, at = stack[left.atoms[position]?.from]) {
  const atom = left.atoms[position];
  if (atom === undefined) {
    yield heap;
    if (left.isExact) return;

    for (const spare of [...new Set(stack), 99].filter((value) => value && !heap.has(value))) {
      yield new Map([...heap, [spare, 0]]);
    }
    return;
  }

  const end = stack[atom.to];
  if (!atom.isCell && at === end) return yield* heapsOf(left, stack, heap, position + 1);
  if (at === 0 || heap.has(at)) return;
  if (atom.isCell) return yield* heapsOf(left, stack, new Map([...heap, [at, end]]), position + 1);

  for (const next of new Set([...stack, 50 + position])) {
    yield* heapsOf(left, stack, new Map([...heap, [at, next]]), position, next);
  }
}

function heapHolds(right, stack, heap) {
  const rest = new Map(heap);

  for (const { from, to, isCell } of right.atoms) {
    if (isCell && (rest.get(stack[from]) !== stack[to] || !rest.delete(stack[from]))) return false;

    for (let at = stack[from]; !isCell && at !== stack[to];) {
      const next = rest.get(at);
      if (!rest.delete(at)) return false;
      at = next;
    }
  }
  return pureHolds(right, stack) && (!right.isExact || rest.size === 0);
}

/** With equalities that only arithmetic can read. */
export function printOverIntegers(problem) {
  return printProblem(problem)
    .replace("(declare-sort Loc 0)", "(define-sort Loc () Int)")
    .replaceAll(/\(= (x\d) (x\d)\)/g, "(= (- $1 $2) 0)")
    .replaceAll(/\(distinct (x\d) (x\d)\)/g, "(or (< $1 $2) (> $1 $2))");
}
