/** Which atoms of a goal go into a wand, or make up its premise. */
import type { Sequent } from "../../evidence/proof/proof.js";
import { kindOf, leavesOf } from "../../heap/atoms.js";
import { EMPTY_HEAP, isExact, separate } from "../../heap/heap.js";
import type { Heap } from "../../logic/heap.js";
import type { Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import type { Argument } from "../conjecture.js";
import type { Goal } from "../goal.js";
import { Leaves, leftOver } from "../leaves.js";
import { atomAt } from "../moves.js";
import { startsOf } from "../predicates.js";
import { isOutside, type Part } from "../separation.js";
import { closed, type Premises } from "./lemmas.js";

/** A search of its own, which shares no induction hypothesis with the one that asks. */
export type Subsearch = (sequent: Sequent, leaves?: Leaves) => Promise<Argument | undefined>;

/** Some atoms of a goal, with all that is known of them. The numbers are in the order of the atoms. */
export interface Footprint extends Premises {
  readonly numbers: readonly number[];
}

/** `undefined` for overlaid atoms, which need not be apart. What they avoid is kept where `topic` names it. */
export function footprintAt(
  { parts, facts }: Goal,
  chosen: readonly number[],
  topic: Term,
): Footprint | undefined {
  const overlaid = chosen.filter((number) => parts.get(number)?.places !== undefined);
  if (overlaid.length > 1) return undefined;

  const proper = chosen.filter((number) => atomAt(parts, number) !== TRUE);
  const numbers = [...proper, ...chosen.filter((number) => !proper.includes(number))];
  const atoms = proper.map((number) => atomAt(parts, number));
  const locations = [...freeVariables([topic])].filter((one) =>
    facts.setting.addresses.isAddress(one),
  );

  const avoided = proper.flatMap((number, position) => {
    const part = parts.get(number) as Part;
    if (kindOf(part.atom) !== "call") return [];

    const outside = locations.filter((one) => isOutside(part, one, parts.values()) === TRUE);
    return outside.map((location) => ({ atom: position, location }));
  });

  const any = proper.length < chosen.length ? [TRUE] : [];
  return { numbers, pure: [...facts.formulas], atoms: [...atoms, ...any], avoided };
}

/** What a frame says of a side of a wand. It is only a guess, since the proof is then made anew. */
interface Guess {
  readonly needed: number[];
  /** What the existentials of the disjunct became, in one case. */
  readonly witnesses: readonly Term[];
}

/** From a frame of  added ∗ spare ⊨ wanted ∗ true.  An atom that starts where an added one does could only clash. */
export async function guessFootprint(
  { parts, facts }: Goal,
  spare: readonly number[],
  { added, wanted }: { added: Heap; wanted: readonly Heap[] },
  subsearch: Subsearch,
): Promise<Guess | undefined> {
  const starts = (atom: Term): Term[] => startsOf(atom, facts.setting);
  const own = leavesOf(added.atoms);
  const taken = new Set(own.flatMap(starts));
  const offered = spare.filter((number) => {
    const atom = atomAt(parts, number);
    return atom !== TRUE && !starts(atom).some((start) => taken.has(start));
  });

  const sequent = closed({
    pure: [...facts.formulas, ...added.pure],
    atoms: [...added.atoms, ...offered.map((number) => atomAt(parts, number))],
    avoided: [],
    conclusion: wanted.map((heap) => separate([heap, { ...EMPTY_HEAP, atoms: [TRUE] }])),
  });
  const leaves = new Leaves(wanted.map((heap) => !isExact(heap)));
  if ((await subsearch(sequent, leaves)) === undefined) return undefined;

  const found = [...leaves.found.values()];
  const rests = found.map(leftOver);
  const needed = offered.filter((_, at) => rests.some((rest) => !rest.includes(own.length + at)));

  const leaf = found.at(-1);
  const witnesses = leaf?.goal.conclusion[leaf.disjunct].witnesses.map(leaf.match.unifier.resolve);
  return { needed, witnesses: witnesses ?? [] };
}
