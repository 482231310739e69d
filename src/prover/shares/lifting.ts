/** A ⊨ B gives (share p A) ⊨ (share p B). So a wanted share is taken out as if all were whole. */
import type { Derivation, Sequent } from "../../evidence/proof/proof.js";
import { EMPTY_HEAP } from "../../heap/heap.js";
import { isSameFraction } from "../../logic/fractions.js";
import type { Heap } from "../../logic/heap.js";
import { fractionOf, isScaled, unscaled } from "../../logic/shares.js";
import { isNil, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { type Conjecture, newConjecture } from "../conjecture.js";
import type { Demand } from "../demands.js";
import { replaceSteps } from "../derivations.js";
import type { Goal } from "../goal.js";
import { type Leaf, Leaves, leftOverAtoms } from "../leaves.js";
import { disjointnessOf, type Part } from "../separation.js";
import type { Setting } from "../setting.js";
import { applyInPlace, type Step } from "../steps.js";
import type { Subsearch } from "../wands/footprints.js";
import { closed } from "../wands/lemmas.js";
import { and } from "../../logic/builders.js";

/** Makes this share of the wanted atom from those of the numbered atoms that have that fraction. */
export async function liftingStep(
  goal: Goal,
  demand: Pick<Demand, "atom" | "isKnown">,
  among: readonly number[],
  fraction: Term,
  subsearch: Subsearch,
  setting: Setting,
): Promise<Step | undefined> {
  const candidates = among.filter((number) => {
    const { atom, places } = goal.parts.get(number) as Part;
    if (!isScaled(atom) || places || unscaled(atom) === TRUE) return false;
    return isSameFraction(fractionOf(atom), fraction) === TRUE;
  });
  const tried = new Set<number>();

  for (const first of candidates) {
    if (tried.has(first)) continue;

    const numbers = await disjointWith(first, candidates, goal);
    for (const number of numbers) tried.add(number);

    const atoms = numbers.map((number) => unscaled((goal.parts.get(number) as Part).atom));
    const lemma = await takingOut(
      demand,
      { pure: [...goal.facts.formulas], atoms },
      subsearch,
      setting,
    );
    if (lemma !== undefined) return applyInPlace(goal, lemma, numbers, setting, fraction);
  }
  return undefined;
}

/** Only parts with no cell in common go under one `share`. */
async function disjointWith(
  first: number,
  candidates: readonly number[],
  { parts, facts }: Goal,
): Promise<number[]> {
  const chosen = [first];

  for (const number of candidates.filter((other) => other !== first)) {
    const conditions = chosen.map((other) => {
      return disjointnessOf(
        parts.get(number) as Part,
        parts.get(other) as Part,
        parts,
        facts.setting.budget,
      );
    });
    if (await facts.imply(and(conditions))) chosen.push(number);
  }
  return chosen;
}

/** The lemma that the premises are the wanted atom and a frame, with a disjunct for each leaf. */
async function takingOut(
  demand: Pick<Demand, "atom" | "isKnown">,
  premises: Pick<Sequent, "pure" | "atoms">,
  subsearch: Subsearch,
  { constants }: Setting,
): Promise<Conjecture | undefined> {
  const wanted = unscaled(demand.atom);
  if (wanted === TRUE) return forgetting(premises);

  const existentials = [...freeVariables([wanted])].filter((one) => !demand.isKnown(one));
  const conclusion = [{ ...EMPTY_HEAP, existentials, atoms: [wanted, TRUE] }];
  const sequent = closed({ ...premises, avoided: [], conclusion });

  const leaves = new Leaves([false]);
  const argument = await subsearch(sequent, leaves);
  if (argument === undefined) return undefined;

  const heapAt = (leaf: Leaf): Heap => {
    const { outermost, unifier } = leaf.match;
    const pure = [...leaf.goal.assumed.slice(premises.pure.length), ...unifier.open];
    const atoms = [unifier.resolve(outermost[0].atom), ...leftOverAtoms(leaf)];
    const local = [...freeVariables([...pure, ...atoms])].filter((one) => {
      return !sequent.variables.includes(one) && !isNil(one) && !constants.has(one);
    });
    return { existentials: local, pure, atoms };
  };

  const heaps: Heap[] = [];
  const derivation = replaceSteps(argument.derivation, (end) => {
    const leaf = leaves.found.get(end);
    return leaf && closingWith(end, heaps.push(heapAt(leaf)) - 1, heaps);
  });

  const lemma = newConjecture("share", { ...sequent, conclusion: heaps });
  return { ...lemma, proof: { derivation, uses: argument.uses } };
}

/** The lemma that the premises are some heap. `true` has no frame: it takes them all. */
function forgetting(premises: Pick<Sequent, "pure" | "atoms">): Conjecture {
  const conclusion = [{ ...EMPTY_HEAP, atoms: [TRUE] }];
  const lemma = newConjecture("share", closed({ ...premises, avoided: [], conclusion }));

  const atoms = [...premises.atoms.keys()];
  const derivation: Derivation = { rule: "close", disjunct: 0, terms: [], atoms };
  return { ...lemma, proof: { derivation, uses: [] } };
}

function closingWith(end: Derivation, disjunct: number, heaps: readonly Heap[]): Derivation {
  const terms = heaps[disjunct].existentials;
  return replaceSteps(end, (step) => {
    return step.rule === "close" ? { ...step, disjunct, terms } : undefined;
  });
}
