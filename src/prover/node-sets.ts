/**
 * What separation says of contents that are addresses: a member is not nil, is no other cell's
 * address, and is in no other call's set. Where a map leads from members to addresses, the key of
 * another cell is no member. And a length is the size of a footprint. Each fact is a split whose other case a lemma refutes.
 */
import { type Derivation } from "../evidence/proof/proof.js";
import { equal, not } from "../logic/builders.js";
import { pairsOf } from "../logic/containers.js";
import { isPointsTo } from "../logic/heap.js";
import { isSetSort } from "../logic/sorts.js";
import { instantiate } from "../logic/substitution.js";
import { nil, type Term } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { type Conjecture } from "./conjecture.js";
import { overlap } from "./contents.js";
import { holdingsOf } from "./cutting.js";
import { type LemmaUse } from "./folding.js";
import { type Goal, numberedCalls } from "./goal.js";
import { allocatedMembers, disjointMembers } from "./lemmas/members.js";
import { measureOf, miscount, nodeCount } from "./lemmas/node-counts.js";
import type { OpenLemmas } from "./lemmas/open-lemmas.js";
import { normalise } from "./normal-form.js";
import { type Setting } from "./setting.js";
import { apply, type Hint, split, type Step } from "./steps.js";
import { TUNING } from "./tuning.js";
import { mentions } from "./variables.js";

interface Exclusion {
  /** What cannot hold. */
  readonly condition: Term;
  readonly lemma: Conjecture;
  readonly first: number;
  readonly hints: readonly Hint[];
}

/** One step that adds all such facts. `wanted` are the conditions that they might settle. */
export async function separateMembers(
  goal: Goal,
  wanted: readonly Term[],
  openLemmas: OpenLemmas,
  setting: Setting,
): Promise<Step | undefined> {
  const refutations: (readonly [Term, Derivation])[] = [];
  const uses: LemmaUse[] = [];
  let rest = goal;

  const exclusions = [...exclusionsOf(goal, setting), ...miscountsOf(goal, wanted, setting)];
  for (const { condition, lemma, first, hints } of relevant(exclusions, wanted, goal)) {
    if (!openLemmas.isUsable(lemma) || rest.facts.formulas.has(normalise(not(condition)))) continue;

    const [whenTrue, whenFalse] = split(rest, condition, setting).goals;
    const step = await apply(whenTrue, lemma, { first, hints }, setting);
    if (step?.goals.length !== 0 || !openLemmas.admits(step.uses, setting.budget)) continue;

    refutations.push([condition, step.derive([])]);
    uses.push(...step.uses);
    rest = whenFalse;
  }
  if (refutations.length === 0) return undefined;

  return {
    name: () => "separate the members",
    goals: [rest],
    derive: ([derivation]) =>
      refutations.reduceRight<Derivation>((whenFalse, [condition, whenTrue]) => {
        return { rule: "split", condition, whenTrue, whenFalse };
      }, derivation),
    uses,
    isInvertible: true,
    isFree: true,
  };
}

/** They are quadratic in number, so in a large heap only those about the conditions and facts count. */
function relevant(all: Exclusion[], wanted: readonly Term[], { stated }: Goal): Exclusion[] {
  if (all.length <= TUNING.exclusions) return all;

  const shown = freeVariables([...wanted, ...stated]);
  const near = all.filter(({ condition }) => !mentions(condition, (one) => !shown.has(one)));
  return near.slice(0, TUNING.exclusions);
}

function exclusionsOf(goal: Goal, setting: Setting): Exclusion[] {
  const holdings = holdingsOf(goal, setting).flatMap((holding) => {
    const { call, position, operand } = holding;
    const lemma = allocatedMembers(call.symbol, setting).get(position);
    const isOpen = mentions(operand, ({ sort }) => sort === operand.sort);
    return lemma && isOpen ? [{ ...holding, lemma }] : [];
  });
  const cells = [...goal.parts.values()].map(({ atom }) => atom).filter(isPointsTo);
  if (holdings.length === 0) return [];

  const named = new Set(subterms([...goal.stated, ...cells], ({ kind }) => kind !== "binder"));

  const ofCells = holdings.flatMap(({ first, call, operand, contents, lemma }) => {
    const { variables, avoided } = lemma.statement;
    const { location } = avoided[0];
    const outside = [
      nil(location.sort),
      ...cells.map(({ operands }) => operands[0]),
      ...(goal.parts.get(first)?.avoided ?? []),
    ];

    // Such as a key that the map leads to nil, or to a cell.
    const leadsOutside = (key: Term): boolean => {
      const operands = [...call.operands, key];
      const address = normalise(instantiate({ parameters: variables, body: location }, operands));
      const isAt = (one: Term): boolean =>
        one.sort === address.sort && goal.facts.plainlyImply(equal(one, address));
      return named.has(address) && outside.some(isAt);
    };
    const isElement = ({ sort }: Term): boolean => sort === contents.element;
    const strangers = holdsAddresses(lemma)
      ? outside.filter(isElement)
      : [...named].filter(isElement).filter(leadsOutside);

    return strangers.flatMap((stranger): Exclusion[] => {
      const condition = contents.has?.(stranger, operand);
      const hints: Hint[] = [[variables[variables.length - 1], stranger]];
      return condition ? [{ condition, lemma, first, hints }] : [];
    });
  });

  const sets = holdings.filter(
    ({ operand, lemma }) => isSetSort(operand.sort) && holdsAddresses(lemma),
  );
  const ofCalls = [...pairsOf(sets)].flatMap(([one, other]): Exclusion[] => {
    if (one.first === other.first || one.operand.sort !== other.operand.sort) return [];

    const lemma = disjointMembers(
      [one.call.symbol, one.position],
      [other.call.symbol, other.position],
      setting,
    );
    const hints = lemma.statement.atoms[1].operands.map((own, at): Hint => [
      own,
      other.call.operands[at],
    ]);
    return [{ condition: overlap(one.operand, other.operand), lemma, first: one.first, hints }];
  });
  return [...ofCells, ...ofCalls];
}

/** An operand whose measure the conditions or the facts speak of may be the size of the footprint. */
function miscountsOf(goal: Goal, wanted: readonly Term[], setting: Setting): Exclusion[] {
  if (!goal.indexSorts?.length) return [];

  const claims = [...wanted, ...goal.stated];
  const shown = freeVariables(claims);
  const operators = new Set(subterms(claims).flatMap(operatorOf));

  return numberedCalls(goal).flatMap(([first, call]) => {
    const { footprints = [] } = goal.parts.get(first) ?? {};

    return call.operands.flatMap((operand, position) => {
      const measure = measureOf(operand);
      if (measure === undefined || !mentions(operand, (one) => shown.has(one))) return [];
      if (measure !== operand && !operatorOf(measure).some((one) => operators.has(one))) return [];

      return footprints.flatMap((set): Exclusion[] => {
        const lemma = nodeCount(call.symbol, position, set.sort, setting);
        return lemma ? [{ condition: miscount(set, measure), lemma, first, hints: [] }] : [];
      });
    });
  });
}

function operatorOf(term: Term): string[] {
  return term.kind === "operation" ? [term.operator] : [];
}

/** Each member is its own address, and no key that leads to it. */
function holdsAddresses({ statement: { avoided } }: Conjecture): boolean {
  return avoided[0].location.kind === "variable";
}
