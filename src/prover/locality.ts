/**
 * Entailment at the cost of what it touches. Atoms that both sides share are set aside with the
 * facts that nothing reaches. What is proved of the rest becomes a lemma, and the whole proof is one
 * use of that lemma: the frame rule. So the checker still sees the query as it was asked.
 */
import type { Derivation, Proof, Sequent } from "../evidence/proof/proof.js";
import { isChunk, kindOf, leavesOf } from "../heap/atoms.js";
import { instantiateHeap, isExact } from "../heap/heap.js";
import type { Problem } from "../heap/problem.js";
import { readChunks, readHeaps } from "../heap/reader.js";
import { and, or } from "../logic/builders.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { Heap } from "../logic/heap.js";
import type { Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { isRefusal } from "../logic/verdict.js";
import { type Argument, type Conjecture, newConjecture } from "./conjecture.js";
import type { KnownLemmas } from "./known-lemmas.js";
import { assemble, Prover, sequentsOf } from "./prover.js";
import type { Resources } from "./setting.js";
import { isDisequation, partnersOf, type Slice, slicesOf } from "./slices.js";
import { TUNING } from "./tuning.js";

/** `undefined` if little can be set aside, or if no proof is found soon. */
export async function proveLocally(
  problem: Problem,
  resources: Resources,
  lemmas: KnownLemmas,
): Promise<Proof | undefined> {
  const { budget } = resources;
  const { variables, asserted, denied } = problem.sides(budget);
  const sides = [and(asserted), or(denied)];

  const [given, wanted] = sides.map((side) => {
    const heaps = readChunks(side, budget);
    return new Set(isRefusal(heaps) ? [] : heaps.flatMap(({ atoms }) => atoms));
  });
  const opaque = [...given].filter((atom) => wanted.has(atom) && kindOf(atom) === "opaque");

  const kept = new Set(opaque);
  const [left, conclusion] = sides.map((side) =>
    readHeaps(side, budget, { keepsCases: (one) => kept.has(one) }),
  );
  if (isRefusal(left) || isRefusal(conclusion) || conclusion.length === 0) return undefined;

  const sequents = sequentsOf({ left, right: conclusion }, variables);
  const found: Argument[] = [];
  for (const sequent of sequents) {
    const argument = await new SlicedSequent(sequent, resources, lemmas).prove();
    if (argument === undefined) return undefined;
    found.push(argument);
  }
  return { ...assemble(sequents, found, resources), opaque };
}

class SlicedSequent {
  /** For each disjunct, the positions of the given atoms that some of its atoms are. */
  private readonly partners: readonly Map<number, number>[];
  /** The given atoms that each disjunct has too, or that its `true` may take. */
  private readonly spare: ReadonlySet<number>;

  constructor(
    private readonly sequent: Sequent,
    private readonly resources: Resources,
    private readonly lemmas: KnownLemmas,
  ) {
    const { atoms, conclusion } = sequent;
    this.partners = conclusion.map((heap) => partnersOf(atoms, heap.atoms, (one) => one !== TRUE));

    const shared = this.partners.map((partners) => new Set(partners.values()));
    const isSpare = (position: number): boolean =>
      conclusion.every((heap, at) => shared[at].has(position) || !isExact(heap));
    this.spare = new Set([...atoms.keys()].filter(isSpare));
  }

  async prove(): Promise<Argument | undefined> {
    const { sequent, resources, spare } = this;
    const own = sequent.atoms.filter((_, position) => !spare.has(position));
    const wanted = sequent.conclusion.flatMap(({ pure, atoms }, at) => {
      return [...pure, ...atoms.filter((_, position) => !this.partners[at].has(position))];
    });

    const radius = TUNING.firstRadius(1);
    for (const slice of slicesOf(sequent, [...own, ...wanted], radius, resources.addresses)) {
      const carried = new Set([...spare].filter((position) => !slice.atoms.has(position)));
      if (!this.isWorthwhile(slice, carried)) return undefined;

      const local = this.localSequent(slice, carried);
      const prover = Prover.ofSequents([local], resources, this.lemmas);
      if (isRefusal(prover)) return undefined;
      resources.trace.prover?.(
        `slice of ${local.atoms.length} atoms and ${local.pure.length} facts`,
      );

      const isProved = await resources.budget.turn(TUNING.sliceTime(0), (turn) => {
        return prover.search(turn, TUNING.localEffort);
      });
      if (!isProved) continue;

      const lemma = { ...newConjecture("slice", local), proof: prover.found[0] };
      return { derivation: this.framed(lemma, carried), uses: [lemma] };
    }
    return undefined;
  }

  private isWorthwhile({ facts }: Slice, carried: ReadonlySet<number>): boolean {
    const { pure, atoms } = this.sequent;
    const dropped = pure.filter((fact) => !facts.has(fact) && !isDisequation(fact));
    return (
      dropped.length + carried.size >= TUNING.worthCarrying ||
      dropped.some((fact) => hasFeature(fact, Feature.quantifier)) ||
      [...carried].some((position) => isChunk(atoms[position]))
    );
  }

  private localSequent({ facts }: Slice, carried: ReadonlySet<number>): Sequent {
    const { pure, atoms, conclusion } = this.sequent;
    return {
      ...this.sequent,
      pure: pure.filter((fact) => facts.has(fact)),
      atoms: atoms.filter((_, position) => !carried.has(position)),
      conclusion: conclusion.map((heap, at) => {
        const isNear = (_: Term, position: number): boolean =>
          !carried.has(this.partners[at].get(position) ?? -1);
        return { ...heap, atoms: heap.atoms.filter(isNear) };
      }),
    };
  }

  /** Applies the lemma to the slice, and closes each case with the carried atoms in their places. */
  private framed({ name, statement }: Conjecture, carried: ReadonlySet<number>): Derivation {
    const { atoms, conclusion, variables } = this.sequent;
    let count = 0;
    const numbered = (atom: Term): number[] => leavesOf([atom]).map(() => count++);
    const numbers = atoms.map(numbered);
    const firstNew = count;

    const close = (heap: Heap, disjunct: number): Derivation => {
      const partners = this.partners[disjunct];
      count = firstNew;
      const matched = conclusion[disjunct].atoms.flatMap((atom, position) => {
        const partner = partners.get(position) ?? -1;
        return carried.has(partner) ? numbers[partner] : numbered(atom);
      });

      const taken = new Set(partners.values());
      const rest = [...carried].flatMap((position) =>
        taken.has(position) ? [] : numbers[position],
      );
      return { rule: "close", disjunct, terms: heap.existentials, atoms: [...matched, ...rest] };
    };

    const cases = statement.conclusion.map((disjunct, position) => {
      const heap = instantiateHeap(disjunct);
      return { variables: heap.existentials, derivation: close(heap, position) };
    });
    const near = numbers.filter((_, position) => !carried.has(position)).flat();
    return { rule: "apply", lemma: name, terms: variables, atoms: near, cases };
  }
}
