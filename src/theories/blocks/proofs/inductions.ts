/** Proves the lemmas about lists. Those of `statements.ts` go by induction on the given list. */
import { EMPTY_HEAP } from "../../../heap/heap.js";
import type { Sequent } from "../../../evidence/proof/proof.js";
import type { Heap, PredicateCall } from "../../../logic/heap.js";
import { pairUp, type Substitution, substituter } from "../../../logic/substitution.js";
import type { Term } from "../../../logic/terms.js";
import { ifGivenUp } from "../../../logic/verdict.js";
import type { Segment } from "../memory.js";
import { contains } from "../spans.js";
import { isBelow } from "../sums.js";
import { applying, Branch, type Part, record, sequentOf } from "./branch.js";
import { close, type Instance, type Plan } from "./plans.js";
import { refute, staysOpen } from "./questions.js";
import { type Claim, type Setting } from "./setting.js";
import {
  type Called,
  callFrom,
  callWith,
  generalPassage,
  openingOf,
  ownPassage,
} from "./statements.js";
import { type Passage, recursiveCallIn } from "./statements.js";

/** Each open branch, with what was found in it. */
export type Found<Result> = AsyncGenerator<[Branch, Result]>;

/** The search that asks for these lemmas also proves their cases. */
export interface Search {
  conclude(branch: Branch, heap: Heap, terms?: readonly Term[]): Promise<void>;
  findHeap(branch: Branch, heap: Heap, terms?: readonly Term[]): Found<Instance>;
  findByRule(branch: Branch, wanted: Called, rule: "step", terms?: readonly Term[]): Found<Plan>;
}

export class Inductions {
  constructor(
    private readonly setting: Setting,
    private readonly search: Search,
  ) {}

  /** The general lemma if that holds, and else one that has the facts of the branch as premises. */
  async passage(
    branch: Branch,
    given: Called,
    wanted: Called,
    hasTail: boolean,
  ): Promise<{ lemma: Claim; values: Substitution } | undefined> {
    const { known } = this.setting.lemmas;
    const general = generalPassage(given, wanted, hasTail);

    if (!known.has(general.key)) {
      known.set(general.key, undefined);
      known.set(general.key, await this.attemptPassage(general));
    }
    const shared = known.get(general.key);
    if (shared !== undefined) {
      // Statements with one key differ only in the names of their variables.
      const terms = this.statementOf(general).variables.map((one) => general.values.get(one)!);
      return { lemma: shared, values: pairUp(shared.statement.variables, terms) };
    }

    const own = ownPassage(given, wanted, hasTail);
    const lemma = branch.outer ? undefined : await this.attemptPassage(own, branch);
    return lemma && { lemma, values: own.values };
  }

  private statementOf({ pure, given, tail, wanted }: Passage, outer?: Branch): Sequent {
    const atoms = tail ? [given.atom, tail] : [given.atom];
    const premises = { pure: [...(outer?.facts ?? []), ...pure], atoms };
    return sequentOf(premises, [{ ...EMPTY_HEAP, atoms: [wanted.atom] }], this.setting);
  }

  /** A list of the same predicate is first tried with the same witnesses, which no cell may tell. */
  private async attemptPassage(passage: Passage, outer?: Branch): Promise<Claim | undefined> {
    const isAlike = passage.given.list === passage.wanted.list;

    for (const keepsWitnesses of isAlike ? [true, false] : [false]) {
      const lemma = await this.provePassage(passage, keepsWitnesses, outer).catch(ifGivenUp);
      if (lemma !== undefined) return lemma;
    }
    return undefined;
  }

  /** The hypothesis makes the rest a wanted list, and the first chunk is folded before it. */
  private async provePassage(
    passage: Passage,
    keepsWitnesses: boolean,
    outer?: Branch,
  ): Promise<Claim> {
    const { given, wanted, position } = passage;
    const lemma = this.setting.lemmas.claim("append", this.statementOf(passage));
    const [conclusion] = lemma.statement.conclusion;
    const [start] = new Branch(this.setting, undefined, outer).assume(lemma.statement);

    for (const { branch, heap } of start.unfold(start.parts.get(0)!)) {
      if (!(await staysOpen(branch))) continue;

      const rest = restIn(branch, heap, given);
      if (rest === undefined) {
        await this.search.conclude(branch, conclusion);
        continue;
      }

      const atoms = passage.tail ? [rest.number, 1] : [rest.number];
      const result = callFrom(wanted, rest.start, rest.state);
      branch.write(atoms, applying(lemma, pairUp(position, [rest.start, ...rest.state]), atoms));
      branch.add(result, branch.segmentOf(result));

      const terms = keepsWitnesses ? heap.existentials : undefined;
      for await (const [next, plan] of this.search.findByRule(branch, wanted, "step", terms)) {
        await close(next, conclusion, { terms: [], premises: [plan] });
      }
    }

    // The questions above may have added facts to the outer branch.
    lemma.statement = this.statementOf(passage, outer);
    record(lemma, start);
    return lemma;
  }

  /**
   * By the facts of the branch, the segment is two that meet at the address. The cases that show it stay
   * inside the lemma, so they do not multiply with those of other lists. Precondition: it has no state.
   */
  async cut(outer: Branch, segment: Called, address: Term): Promise<Claim | undefined> {
    const { setting } = this;
    const halves = [
      callWith(segment, [segment.list.end], [address]),
      callFrom(segment, address, []),
    ];
    const conclusion = { ...EMPTY_HEAP, atoms: halves };
    const atoms = [callWith(segment, [], [])];

    const [start] = new Branch(setting, undefined, outer).assume({ pure: [], atoms });
    const isProved = await this.search.conclude(start, conclusion).then(() => true, ifGivenUp);
    if (!isProved) return undefined;

    const premises = { pure: [...outer.facts], atoms };
    const lemma = setting.lemmas.claim("cut", sequentOf(premises, [conclusion], setting));
    record(lemma, start);
    return lemma;
  }

  /** The address is in the first chunk, or that chunk goes before the prefix of the hypothesis. */
  async opening(segment: Called): Promise<Claim> {
    const { setting, search } = this;
    const key = `open ${segment.list.start.id}`;
    if (setting.lemmas.known.has(key)) return setting.lemmas.known.get(key)!;

    const { given, address, conclusion } = openingOf(segment, setting);
    const premises = { pure: [contains(given, address)], atoms: [given.atom] };
    const variables = [...given.list.parameters, address];
    const lemma = setting.lemmas.claim("open", {
      ...premises,
      variables,
      avoided: [],
      conclusion: [conclusion],
    });

    const [start] = new Branch(setting).assume(premises);
    for (const { branch, heap } of start.unfold(start.parts.get(0)!)) {
      const rest = restIn(branch, heap, given);
      if (rest === undefined) {
        await refute(branch);
        continue;
      }

      const [here, later] = branch.split(isBelow(address, rest.start));
      await search.conclude(here, conclusion, [given.start, ...given.state, ...heap.existentials]);

      const values = pairUp(variables, [...rest.atom.operands, address]);
      for (const opened of later.apply(lemma, values, [rest.number])) {
        await this.prepend(opened.branch, heap.existentials, conclusion, opened.heap.existentials);
      }
    }

    record(lemma, start);
    setting.lemmas.known.set(key, lemma);
    return lemma;
  }

  /** The first atom of the conclusion is folded from the chunk that has these witnesses. */
  private async prepend(
    start: Branch,
    witnesses: readonly Term[],
    conclusion: Heap,
    terms: readonly Term[],
  ): Promise<void> {
    const [first, ...others] = conclusion.atoms;
    const atom = substituter(pairUp(conclusion.existentials, terms))(first) as PredicateCall;
    const prefix = { ...start.segmentOf(atom), atom };

    for await (const [branch, plan] of this.search.findByRule(start, prefix, "step", witnesses)) {
      const rest = this.search.findHeap(branch, { ...conclusion, atoms: others }, terms);
      for await (const [next, { premises }] of rest) {
        await close(next, conclusion, { terms, premises: [plan, ...premises] });
      }
    }
  }
}

/** The recursive call that unfolding the list has brought, unless the case is the empty one. */
function restIn(branch: Branch, heap: Heap, { atom }: Called): Part<Segment> | undefined {
  const rest = recursiveCallIn(heap, atom as PredicateCall);
  return branch.freeParts
    .filter((part) => part.kind === "segment")
    .findLast((part) => part.atom === rest);
}
