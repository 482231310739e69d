// Random entailments between rows of blocks, ranges and cells, and their meaning by brute force.
import type { Random } from "../support/random.js";

const upTo = (count, first = 0) => Array.from({ length: Math.max(count, 0) }, (_, k) => first + k);

export const INTEGERS = {
  sort: "Int",
  values: upTo(10, -2),
  wrap: (value) => value,
  numeral: String,
  operators: { plus: "+", minus: "-", below: "<", atMost: "<=" },
  preamble: `(define-fun-rec zeroes ((p Int) (n Int)) Bool
    (or (and (= n 0) sep.emp) (and (> n 0) (sep (pto p 0) (zeroes (+ p 1) (- n 1))))))`,
};

export const WORDS = {
  sort: "(_ BitVec 3)",
  values: upTo(8),
  wrap: (value) => value & 7,
  numeral: (value) => `(_ bv${value} 3)`,
  operators: { plus: "bvadd", minus: "bvsub", below: "bvult", atMost: "bvule" },
  preamble: `(define-fun-rec zeroes ((p (_ BitVec 3)) (n (_ BitVec 3))) Bool
    (ite (= n #b000) sep.emp (sep (pto p 0) (zeroes (bvadd p #b001) (bvsub n #b001)))))`,
};

/** Each formula comes with its meaning: its cells as [address, content], or `undefined` for false. */
export function entailment(random: Random, line) {
  const { sort, wrap, numeral } = line;
  const { plus, minus, below, atMost } = line.operators;
  const moved = (point, by) => ({
    text: by === 0 ? point.text : `(${plus} ${point.text} ${numeral(by)})`,
    at: (stack) => wrap(point.at(stack) + by),
  });
  const points = ["x", "y", "z"].map((text, at) => ({ text, at: (stack) => stack[at] }));
  const slipped = (point) => moved(point, random.chance(0.08) ? 1 : 0);

  const stretch = (from, to, content) => {
    const cell = (address) =>
      content === "any" ? `(exists ((v Int)) (pto ${address} v))` : `(pto ${address} ${content})`;
    const length = `(${minus} ${to.text} ${from.text})`;
    const run = (count) => (stack) =>
      upTo(count(to.at(stack) - from.at(stack)), from.at(stack)).map((at) => [wrap(at), content]);
    const unless = (fails) => (stack) =>
      fails(to.at(stack) - from.at(stack)) ? undefined : run(Number)(stack);
    const each = (low, high, address) =>
      `(sep.each ((i ${sort})) (and (${atMost} ${low} i) (${below} i ${high})) ${cell(address)})`;

    return random.pick([
      { text: each(from.text, to.text, "i"), cells: run(Number) },
      { text: each(numeral(0), length, `(${plus} ${from.text} i)`), cells: run(wrap) },
      ...(content === "any"
        ? [{ text: `(blk ${from.text} ${to.text})`, cells: unless((size) => size <= 0) }]
        : []),
      ...(content === 0
        ? [
            {
              text: `(zeroes ${from.text} ${length})`,
              cells: line === WORDS ? run(wrap) : unless((size) => size < 0),
            },
          ]
        : []),
    ]);
  };

  const side = (contents) => {
    const [x, y, z] = points;
    const part = (from, to) => stretch(slipped(from), slipped(to), random.pick(contents));
    const cell = { text: "(pto y 0)", cells: (stack) => [[y.at(stack), 0]] };
    const atoms = random.pick([
      () => [part(x, z)],
      () => [part(x, y), part(y, z)],
      () => [part(x, y), cell, part(moved(y, 1), z)],
    ])();
    return random.shuffled(atoms);
  };

  const left = side(random.pick([[0], [0], [0, "any"], [0, 0, 1]]));
  const isOpen = random.chance(0.25);
  const right = side(random.pick([[0], ["any"], [0, "any"]])).slice(0, isOpen ? 1 : 3);
  const facts = [0, 1].flatMap((at) => {
    const gap = random.pick([0, 1, 1, 1, undefined]);
    const text = `(${gap ? below : atMost} ${points[at].text} ${points[at + 1].text})`;
    return gap === undefined ? [] : { text, holds: (stack) => stack[at] + gap <= stack[at + 1] };
  });

  const texts = (formulas) => formulas.map(({ text }) => text).join(" ");
  const declarations = `(declare-heap (${sort} Int)) ${line.preamble}
    ${points.map(({ text }) => `(declare-const ${text} ${sort})`).join(" ")}`;
  const given = `(and (= (as nil ${sort}) ${numeral(0)}) ${texts(facts)} (sep sep.emp ${texts(left)}))`;
  const wanted = `(sep ${texts(right)} sep.emp)`;

  const script = `${declarations} (assert ${given})
    (assert (not (sep ${texts(right)} ${isOpen ? "true" : "sep.emp"})))`;
  return { script, declarations, given, wanted, left, right, facts, isOpen };
}

export function heapOf(atoms, stack) {
  const parts = atoms.map(({ cells }) => cells(stack));
  if (parts.includes(undefined)) return undefined;

  const heap = new Map(parts.flat());
  return heap.size === parts.flat().length && !heap.has(0) ? heap : undefined;
}

export function isValid({ left, right, facts, isOpen }, { values }) {
  const stacks = values.flatMap((x) => values.flatMap((y) => values.map((z) => [x, y, z])));

  return stacks.every((stack) => {
    const [given, wanted] = [heapOf(left, stack), heapOf(right, stack)];
    if (given === undefined || !facts.every(({ holds }) => holds(stack))) return true;
    if (wanted === undefined || (!isOpen && wanted.size !== given.size)) return false;
    return [...wanted].every(([at, content]) => {
      return given.has(at) && (content === "any" || content === given.get(at));
    });
  });
}
