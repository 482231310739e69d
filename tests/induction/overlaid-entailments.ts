// Random entailments between overlaid heaps that match atom for atom, or nearly.
import { OVERLAYS } from "../queries/vocabulary.js";

export const BOUNDS = { locations: 3, cells: 2 };

export const UP = "(pto x (up nil))";
export const DOWN = "(pto y (down nil))";

export const MORE = `${OVERLAYS}
(declare-const z Loc) (declare-const B (Set Loc))
(define-fun-rec both ((a Loc) (b Loc)) Bool (wsep (pto a (up nil)) (pto b (down nil))))
(define-fun-rec either ((a Loc)) Bool (or (pto a (up nil)) (pto a (down nil))))
(define-fun-rec loose ((a Loc)) Bool (or (= a nil) (pto a (up nil))))
(define-fun-rec same ((p Bool)) Bool (and p emp))`;

export function entailment(left, right) {
  return `(assert ${left}) (assert (not ${right}))`;
}

/** An atom for the left side, and one for the right that is the same or nearly so. */
function atomPair(random) {
  const [root, layer] = [random.pick(["x", "y"]), random.pick(["up", "down"])];
  const cell = (at) => `(pto ${at} (${layer} nil))`;
  const call = (set) => `(${layer}s ${root} ${set})`;
  const own = `(set.singleton ${root})`;
  const twice = (atom) => [atom, atom];

  return random.pick([
    twice(cell(root)),
    twice(call("A")),
    twice(call(own)),
    twice(`(either ${root})`),
    twice(`(loose ${root})`),
    [cell(root), cell("u")],
    [cell(root), call(random.pick([own, "S"]))],
    [cell(root), `(either ${random.pick([root, "u"])})`],
    [call(random.pick([own, "A"])), cell(root)],
    [call("A"), call("S")],
    ["(both x y)", `(${random.pick(["sep", "wsep"])} ${UP} ${DOWN})`],
    [`(wsep ${UP} ${DOWN})`, `(both ${root} ${random.pick(["y", "u"])})`],
  ]);
}

// The right side asks for more separation than the left gives, more often than not.
const LEFT = { position: 0, connectives: ["wsep", "wsep", "sep"], indices: ["A"] };
const RIGHT = { position: 1, connectives: ["sep", "sep", "wsep"], indices: ["A", "S"] };

function connect(random, [first, ...rest], side) {
  const connective = random.pick(side.connectives);
  const whole =
    rest.length === 0 ? first : `(${connective} ${first} ${connect(random, rest, side)})`;
  return random.chance(0.05) ? `(index ${random.pick(side.indices)} ${whole})` : whole;
}

export function nearEntailment(random) {
  const pairs = random.several(2, random.pick([2, 2, 3]), () => atomPair(random));
  const heap = (side) => {
    const facts = ["(= x y)", "(distinct x y)", "(not (set.member x A))"];
    const fact = random.chance(0.3) ? random.pick(facts) : "true";
    const atoms = random.shuffled(pairs.map((pair) => pair[side.position]));
    return `(and ${fact} ${connect(random, atoms, side)})`;
  };

  const rights = random.several(1, 2, () => heap(RIGHT)).join(" ");
  return entailment(heap(LEFT), `(exists ((u Loc) (S (Set Loc))) (or false ${rights}))`);
}
