// Random entailments with cells, blocks and heap lists, and an oracle that shares nothing with the solver.
import { tuples } from "../support/oracle.js";
import type { Random } from "../support/random.js";

const NAMES = ["a", "b", "c"];
const ADDRESSES = [0, 1, 2, 3, 4, 5, 6, 7];

const preamble = (least) => `
  (declare-heap (Int Int))
  (define-fun-rec chunks ((most Int) (y Int) (x Int)) Bool
    (or (exists ((size Int))
          (and (<= ${least} size most)
               (sep (chunks most y (+ size x)) (blk (+ x 1) (+ x size)) (pto x size))))
        (and sep.emp (= y x))))
  ${NAMES.map((name) => `(declare-const ${name} Int)`).join(" ")}`;

/** Mostly a chain of atoms from `a` to `c`, so that many entailments hold. */
function randomSide(random: Random) {
  const point = () => [random.pick(NAMES), random.pick([0, 0, 0, 1, 2])];
  const atoms = [];
  let start = ["a", 0];

  for (let left = random.integer(1, 3); left > 0; left--) {
    const kind = random.pick(["pto", "blk", "list", "list", "list"]);
    const next = left === 1 ? ["c", 0] : point();
    const end = kind === "pto" ? [start[0], start[1] + 1] : next;
    atoms.push({ kind, start, end, number: random.pick([2, 2, 3, 4, 9]) });
    start = random.chance(0.9) ? end : point();
  }
  return random.shuffled(atoms);
}

const printPoint = ([name, offset]) => (offset === 0 ? name : `(+ ${name} ${offset})`);

function printAtom({ kind, start, end, number }) {
  if (kind === "pto") return `(pto ${printPoint(start)} ${number})`;
  if (kind === "blk") return `(blk ${printPoint(start)} ${printPoint(end)})`;
  return `(chunks ${number} ${printPoint(end)} ${printPoint(start)})`;
}

/** The contents that an atom may have, from its start on. A block holds a size that no chunk has. */
function* contentsOf({ kind, number }, length, least) {
  if (kind === "pto") yield [number];
  if (kind === "blk" && length > 0) yield Array(length).fill(-1);
  if (kind !== "list") return;

  if (length === 0) yield [];
  for (let size = least; size <= Math.min(number, length); size++) {
    for (const rest of contentsOf({ kind, number }, length - size, least)) {
      yield [size, ...Array(size - 1).fill(-1), ...rest];
    }
  }
}

function* heapsOf(atoms, at, least) {
  const choices = atoms.map((atom) => {
    const all = [...contentsOf(atom, at(atom.end) - at(atom.start), least)];
    return all.map((contents) => contents.map((value, offset) => [at(atom.start) + offset, value]));
  });

  for (const parts of tuples(choices)) {
    const heap = new Map(parts.flat());
    if (heap.size === parts.flat().length) yield heap;
  }
}

/** Whether the heap is one of these atoms, with anything in their blocks. */
function satisfies(heap, atoms, at, least) {
  return [...heapsOf(atoms, at, least)].some((wanted) => {
    const agrees = ([address, value]) =>
      heap.has(address) && [-1, heap.get(address)].includes(value);
    return wanted.size === heap.size && [...wanted].every(agrees);
  });
}

/** `expected` is exact if the pure part pins the addresses, and else knows only small counter-models. */
export function randomCase(random: Random) {
  const least = random.pick([2, 2, 3]);
  const [left, right] = [randomSide(random), randomSide(random)];
  const gaps = [random.integer(0, 4), random.integer(0, 7)];
  const isPinned = random.chance(0.7);

  const pure = isPinned
    ? `(and (= b (+ a ${gaps[0]})) (<= ${gaps[1]} (- c a) ${gaps[1]}))`
    : "true";
  const script = `${preamble(least)}
    (assert (and ${pure} (sep sep.emp ${left.map(printAtom).join(" ")})))
    (assert (not (sep sep.emp ${right.map(printAtom).join(" ")})))`;

  const expected = () => {
    for (const [b, c] of isPinned ? [gaps] : tuples([ADDRESSES, ADDRESSES])) {
      const at = ([name, offset]) => ({ a: 0, b, c })[name] + offset;
      const heaps = [...heapsOf(left, at, least)];
      if (heaps.some((heap) => !satisfies(heap, right, at, least))) return "sat";
    }
    return isPinned ? "unsat" : undefined;
  };
  return { script, expected };
}
