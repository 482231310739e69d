// Random formulas in the 2014 dialect, with each of its words.
import type { Random } from "../support/random.js";

export const BOUNDS = { locations: 3, cells: 2 };

const PREAMBLE = `(declare-sort S 0) (declare-fun f () (Field S S)) (declare-fun g () (Field S S))
  (declare-fun x () S) (declare-fun y () S) (declare-fun al () SetLoc) (declare-fun be () SetLoc)
  (define-fun ls ((a S) (b S)) Space (tospace (or (= a b)
    (exists ((u S)) (and (distinct a b) (tobool (ssep (pto a (ref f u)) (ls u b))))))))`;

export function randomScript(random: Random) {
  const root = () => random.pick(["x", "y"]);
  const end = () => random.pick(["x", "y", "nil"]);
  const label = () => random.pick(["al", "be"]);

  const atom = () =>
    random.pick([
      `(pto ${root()} (ref ${random.pick(["f", "g"])} ${end()}))`,
      `(pto ${root()} (sref (ref f ${end()}) (ref g ${end()})))`,
      `(index ${label()} (ls ${root()} ${end()}))`,
      `(ls ${root()} ${end()})`,
      random.pick(["emp", "junk"]),
    ]);
  const set = () =>
    random.pick([label(), `(sloc ${root()})`, `(unloc al (sloc ${root()}))`, "(seloc be x)"]);
  const fact = () =>
    random.pick([
      `(inloc ${root()} ${set()})`,
      `(${random.pick(["leloc", "eqloc"])} ${set()} ${set()})`,
      `(distinct ${root()} ${end()})`,
      "true",
    ]);

  const first = atom();
  const side = () => {
    return `(and ${fact()} (tobool (${random.pick(["ssep", "wsep"])} ${first} ${atom()})))`;
  };
  return `${PREAMBLE} (assert ${side()}) (assert (not ${side()}))`;
}
