// Random entailments between views of an arena, and an oracle that shares nothing with the solver.
// A chunk holds its size and then its link, which is -1 if it is busy.
import { tuples } from "../support/oracle.js";
import type { Random } from "../support/random.js";

export const PREAMBLE = `
  (declare-heap (Int Int))
  (assert (= (as nil Int) 0))
  (define-fun none () (Set Int) (as set.empty (Set Int)))
  (define-fun-rec arena ((x Int) (y Int) (F (Set Int))) Bool
    (or (and (= x y) (= F none) sep.emp)
        (exists ((size Int) (link Int) (G (Set Int)))
          (and (= F (ite (= link (- 1)) G (set.insert x G)))
               (sep (pto x size) (pto (+ x 1) link) (blk (+ x 2) (+ x size)) (arena (+ x size) y G))))))
  (define-fun-rec free ((F (Set Int)) (x Int) (y Int)) Bool
    (ite (= x y) (and (= F none) sep.emp)
      (exists ((link Int))
        (and (set.member x F) (sep (pto (+ x 1) link) (free (set.minus F (set.singleton x)) link y))))))
  ${["a", "b", "f", "h", "n"].map((name) => `(declare-const ${name} Int)`).join(" ")}`;

const arena = (from, to) => ({ kind: "arena", from, to });
const chunk = (link) => [arena("a", "f"), { kind: "chunk", link }, arena("after", "b")];

function randomSide(random: Random, isLeft: boolean) {
  const whole = random.pick([
    [arena("a", "b")],
    [arena("a", "b")],
    [arena("a", "f"), arena("f", "b")],
    chunk(random.pick(["n", "n", "h", "busy"])),
  ]);
  const stops = [
    random.pick(["h", "h", "f"]),
    ...random.shuffled(["f", "n"]).slice(random.integer(0, 2)),
  ];
  const part = stops.map((from, at) => {
    return { kind: random.chance(0.7) ? "free" : "link", from, to: stops[at + 1] ?? "zero" };
  });

  const views = random.chance(0.9) ? [whole, part] : [isLeft ? whole : part];
  return { views, isTied: views.length > 1 && random.chance(0.8) };
}

const SPELLINGS = { after: "(+ f 3)", busy: "(- 1)", zero: "0" };
const spelt = (name) => SPELLINGS[name] ?? name;

function printSide({ views, isTied }) {
  const sets = [];
  const printAtom = ({ kind, from, to, link }) => {
    if (kind === "link") return [`(pto (+ ${from} 1) ${spelt(to)})`, `(set.singleton ${from})`];
    if (kind === "chunk") {
      const members = `(ite (= ${spelt(link)} (- 1)) none (set.singleton f))`;
      return [`(pto f 3) (pto (+ f 1) ${spelt(link)}) (blk (+ f 2) (+ f 3))`, members];
    }

    const set = `S${sets.length}`;
    const ends = `${spelt(from)} ${spelt(to)}`;
    sets.push(`(${set} (Set Int))`);
    return [kind === "arena" ? `(arena ${ends} ${set})` : `(free ${set} ${ends})`, set];
  };

  const printed = views.map((atoms) => atoms.map(printAtom));
  const heaps = printed.map((atoms, at) => {
    return `(sep ${atoms.map(([atom]) => atom).join(" ")} ${isWhole(views[at]) ? "sep.emp" : "true"})`;
  });
  const unions = printed.map(
    (atoms) => `(set.union none ${atoms.map(([, set]) => set).join(" ")})`,
  );
  const tie = isTied ? `(= ${unions.join(" ")})` : "true";
  return `(exists ((unused Int) ${sets.join(" ")}) (and ${tie} ${heaps.join(" ")}))`;
}

const isWhole = ([{ kind }]) => kind === "arena";

/** The addresses that the atom has and the free chunks among them, or nothing if it fails. */
function follow({ kind, from, to, link }, at, heap) {
  if (kind === "link")
    return heap.get(at[from] + 1) === at[to] && { cells: [at[from] + 1], free: [at[from]] };
  if (kind === "chunk") {
    const fits = heap.get(at.f) === 3 && heap.get(at.f + 1) === at[link];
    return fits && follow(arena("f", "after"), at, heap);
  }

  const found = { cells: [], free: [] };
  for (let node = at[from]; node !== at[to];) {
    const [size, next] = [heap.get(node), heap.get(node + 1)];
    if (next === undefined || found.cells.includes(node + 1)) return false;
    if (kind === "arena" && !(size >= 3)) return false;

    if (kind === "free" || next !== -1) found.free.push(node);
    found.cells.push(...(kind === "free" ? [node + 1] : range(node, size)));
    node = kind === "free" ? next : node + size;
  }
  return found;
}

const range = (start, length) => Array.from({ length }, (_, offset) => start + offset);

function holds({ views, isTied }, at, heap) {
  const members = [];

  for (const atoms of views) {
    const parts = atoms.map((atom) => follow(atom, at, heap));
    if (parts.includes(false)) return false;

    const cells = parts.flatMap((part) => part.cells);
    if (new Set(cells).size < cells.length || !cells.every((one) => heap.has(one))) return false;
    if (isWhole(atoms) && cells.length < heap.size) return false;
    members.push(
      parts
        .flatMap((part) => part.free)
        .sort()
        .join(),
    );
  }
  return !isTied || members[0] === members[1];
}

/** Among the arenas of up to three chunks of three cells. */
function hasCounterModel(left, right) {
  for (const count of [0, 1, 2, 3]) {
    const starts = range(0, count).map((position) => 1 + 3 * position);
    const places = [0, ...starts, 1 + 3 * count];

    for (const links of tuples(starts.map(() => [-1, 0, ...starts]))) {
      const heap = new Map(links.flatMap((link) => [3, link, 0]).map((one, at) => [at + 1, one]));

      for (const [f, h, n] of tuples([places, places, places])) {
        const at = { a: 1, b: places.at(-1), f, h, n, after: f + 3, busy: -1, zero: 0 };
        if (holds(left, at, heap) && !holds(right, at, heap)) return true;
      }
    }
  }
  return false;
}

export function randomCase(random: Random) {
  const left = randomSide(random, true);
  const other = randomSide(random, false);
  const keepsList = left.views.length > 1 && random.chance(0.5);
  const list = { ...left.views.at(-1)[0], kind: "free", to: "zero" };
  const right = keepsList ? { views: [[arena("a", "b")], [list]], isTied: other.isTied } : other;

  return {
    script: `${PREAMBLE}\n(assert ${printSide(left)})\n(assert (not ${printSide(right)}))`,
    expected: () => (hasCounterModel(left, right) ? "sat" : undefined),
  };
}
