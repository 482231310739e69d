// Entailments of any size, each with its answer.
import { LISTS } from "./random-lists.js";

const NIL = "(as nil Loc)";
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(" ");
const chain = (size) => times(size, (index) => `(ls x${index} x${index + 1})`);

function script(size, left, right, pure = "") {
  const constants = times(size + 2, (index) => `(declare-const x${index} Loc)`);
  return `${LISTS} ${constants}
    (assert (and true ${pure} (sep ${left} sep.emp))) (assert (not (sep ${right} sep.emp)))`;
}

export const FAMILIES = {
  "a chain to nil": (size) => ({
    script: script(size, `${chain(size)} (ls x${size} ${NIL})`, `(ls x0 ${NIL})`),
    expected: "unsat",
  }),
  "a chain to a cell": (size) => {
    const cell = `(pto x${size} (node x0))`;
    const text = script(size, `${chain(size)} ${cell}`, `(ls x0 x${size}) ${cell}`);
    return { script: text, expected: "unsat" };
  },
  "a chain that dangles": (size) => ({
    script: script(size, chain(size), `(ls x0 x${size})`),
    expected: "sat",
  }),
  "a chain joined in pairs": (size) => {
    const pairs = times(size / 2, (index) => `(ls x${2 * index} x${2 * index + 2})`);
    return { script: script(size, chain(size), pairs, `(= x${size} ${NIL})`), expected: "unsat" };
  },
  "a chain with an open right side": (size) => ({
    script: script(size, chain(size), `(ls x0 x${size}) true`),
    expected: "unsat",
  }),
  "cells and segments that imply disequalities": (size) => {
    const pairs = (make) => times(size / 2, (index) => make(2 * index));
    const left = pairs((at) => `(pto x${at} (node x${at + 1})) (ls x${at + 1} x${at + 2})`);
    const pure = pairs((at) => `(distinct x${at} x${(at + 2) % size}) (distinct x${at} ${NIL})`);
    const right = `(and ${pure} (ls x0 x${size}))`;
    return { script: script(size, left, right, `(= x${size} ${NIL})`), expected: "unsat" };
  },
  // Of two segments from one location one is empty, so each copy has its own case distinction.
  "independent forks": (size) => {
    const copies = (make) =>
      times(size / 2, (index) => make(...[0, 1, 2].map((offset) => `x${3 * index + offset}`)));
    const left = copies((x, y, z) => `(ls ${x} ${y}) (ls ${x} ${z})`);
    const right = copies((x, y, z) => `(ls ${x} ${y}) (ls ${y} ${z})`);
    const pure = copies((x, y, z) => `(or (= ${x} ${y}) (= ${y} ${z}))`);
    return { script: script(2 * size, left, right, pure), expected: "unsat" };
  },
};
