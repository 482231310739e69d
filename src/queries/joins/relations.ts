/** The facts about the parameters and the variables of a shape that hold in both of its states. */
import { callsOf } from "../../heap/heap.js";
import { atMost, equal, not, sum } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import { BOOL, elementSort, INT, isBagSort, isSetSort } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import {
  hasCollections,
  isCollection,
  isNil,
  isOperation,
  newVariable,
  nil,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { conjuncts, foldTerm, freeVariables } from "../../logic/traversal.js";
import { integer, ONE, TRUE, ZERO } from "../../logic/values.js";
import { Facts } from "../../prover/facts.js";
import { normalise } from "../../prover/normal-form.js";
import { mentions, variablesOf } from "../../prover/variables.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { absolute, constantOf } from "../../pure/arithmetic/linear.js";
import { project } from "../projection.js";
import { impliedBy, type Workspace } from "../workspace.js";
import {
  memberBounds,
  memberProperties,
  membersIn,
  sizeEquations,
  sizeOf,
  unionEquations,
} from "./collections.js";
import { commonBounds, commonLattice, numeralsIn } from "./numbers.js";
import type { Shape } from "./shape.js";
import { rootOfAtom } from "./vocabulary.js";

/** The more telling facts come first. */
export async function commonFacts(shape: Shape, widens: boolean): Promise<Term[]> {
  const { workspace, parameters } = shape.states[0];
  const instances = [shape.instance(0), shape.instance(1)];
  const implied = impliedBy(shape.atoms, workspace);
  const sides = shape.states.map(({ facts }, side) => {
    return Facts.of([...instances[side], ...facts.formulas, ...implied], facts.setting);
  });

  const all = [...parameters, ...shape.variables];
  const { subjects, aliases } = withoutAliases(all, sides, workspace);
  const isOver = (fact: Term): boolean =>
    !mentions(fact, (one) => !all.includes(one) && !isNil(one));
  const written = instances.map((facts) => {
    const hidden = [...freeVariables(facts)].filter((one) => !isOver(one));
    return conjuncts(project(facts, hidden).map(normalise)).filter(isOver);
  });

  const integers = subjects.filter(({ sort }) => sort === INT);
  const collections = subjects.filter(isCollection);

  // The root of a call is a member of its set only while the call is not empty.
  const roots = callsOf(shape).flatMap((call) => rootOfAtom(call, workspace) ?? []);
  const isSummand = (subject: Term): boolean => {
    return !roots.some((root) => root === subject || aliases.includes(equal(root, subject)));
  };
  const guesses = [
    ...unionEquations(sides, subjects.filter(isSummand)),
    ...comparisons(subjects, workspace),
    ...roots.map((root) => not(equal(root, nil(root.sort)))),
    ...shape.hints,
    ...written[0],
    ...(widens ? written[1].flatMap(withoutLoosening) : written[1]),
    ...collections.flatMap((collection) => {
      return shape.states.flatMap(({ heap }, side) => {
        return memberProperties(
          [...heap.pure, ...shape.learnt[side]],
          membersIn(instances[side]),
          collection,
        );
      });
    }),
  ];

  const facts = [
    ...aliases,
    ...(await linearRelations(sides, subjects, workspace)),
    ...commonBounds(sides, integers, widens),
    ...(await provedAmong(guesses.filter(isOver), sides)),
  ];
  for (const collection of collections.filter(({ sort }) => elementSort(sort) === INT)) {
    facts.push(...(await boundsOnMembers(collection, integers, instances, sides, workspace)));
  }
  return facts;
}

/** Of the variables that are equal in both states, the first stands for all. */
function withoutAliases(
  variables: readonly Variable[],
  sides: readonly Facts[],
  { addresses }: Workspace,
): { subjects: Variable[]; aliases: Term[] } {
  const subjects: Variable[] = [];
  const aliases: Term[] = [];

  for (const variable of variables) {
    const nils = addresses.sorts.has(variable.sort) ? [nil(variable.sort)] : [];
    const alias = [...subjects, ...nils]
      .filter(({ sort }) => sort === variable.sort)
      .map((other) => equal(variable, other))
      .find((equation) => sides.every((facts) => facts.plainlyImply(equation)));

    if (alias === undefined) subjects.push(variable);
    else aliases.push(alias);
  }
  return { subjects, aliases };
}

async function provedAmong(guesses: readonly Term[], sides: readonly Facts[]): Promise<Term[]> {
  const proved: Term[] = [];

  // Bags and sets make each question slow, and seldom bear on a fact that has none.
  const plain = sides.map(({ formulas, setting }) => {
    const facts = [...formulas].filter((fact) => !hasCollections(fact));
    return new Facts(new Set(facts), { ...setting, followsLayout: false });
  });

  for (const guess of new Set(guesses.map(normalise))) {
    const [earlier, later] = hasCollections(guess) ? sides : plain;
    if (guess !== TRUE && (await later.imply(guess)) && (await earlier.imply(guess)))
      proved.push(guess);
  }
  return proved;
}

/** Equations and disequations of what arithmetic and unions do not cover. */
function comparisons(subjects: readonly Variable[], { addresses }: Workspace): Term[] {
  return subjects.flatMap((subject, position) => {
    if (subject.sort === BOOL) return [subject, not(subject)];

    if (subject.sort === INT || isCollection(subject)) return [];

    const others = subjects.slice(0, position).filter(({ sort }) => sort === subject.sort);
    const equations = others.map((other) => equal(subject, other));
    if (!addresses.isAddress(subject)) return equations;
    return [equal(subject, nil(subject.sort)), ...equations].map(not);
  });
}

/**
 * A fact of the later state may be a bound of the earlier one, loosened. So only one with no numeral
 * to loosen is tried, such as the i ≤ n that the test of a loop leaves behind.
 */
function withoutLoosening(fact: Term): Term[] {
  if (isOperation(fact, "=") && isCollection(fact.operands[0])) return [];
  if (!isOperation(fact, "<=") || fact.operands[0].sort !== INT) {
    const isSmall = numeralsIn([fact]).every((numeral) => absolute(numeral) <= 1n);
    return isSmall || !isOperation(fact, "or") ? [fact] : [];
  }

  const constant = constantOf(affineOf(fact.operands[1]));
  if (variablesOf(fact).size < 2 || absolute(constant) > 1n) return [];
  return constant < 0n ? [fact, atMost(ZERO, sum([fact.operands[1], ONE]))] : [fact];
}

/** The size of a bag counts as an integer, in the equations that relate it to one. */
async function linearRelations(
  sides: readonly Facts[],
  subjects: readonly Variable[],
  workspace: Workspace,
): Promise<Term[]> {
  const integers = subjects.filter(({ sort }) => sort === INT);
  const bags = integers.length === 0 ? [] : subjects.filter(({ sort }) => isBagSort(sort));
  const names = new Map<Term, Variable>();
  const named = (term: Term, operands: Term[]): Term => {
    if (!isOperation(term, "bag.card")) return withOperands(term, operands);
    return entryOf(names, term, () => newVariable("size", INT));
  };

  const premises = sides.map(({ formulas }) => {
    const sorts = new Set(bags.map(({ sort }) => sort));
    const sizes = [...sorts].flatMap((sort) => sizeEquations(formulas, sort));
    const facts = [...formulas, ...sizes].map((fact) => foldTerm(fact, named));
    return facts.filter((fact) => !hasCollections(fact));
  });

  const sizes = bags.map((bag) => foldTerm(sizeOf(bag), named));
  const relations = await commonLattice(premises, [...integers.toReversed(), ...sizes], workspace);
  const meanings = new Map([...names].map(([size, name]) => [name, size]));
  const facts = relations
    .filter((relation) => mentions(relation, (variable) => integers.includes(variable)))
    .map((relation) => substitute(relation, meanings));

  const plain = facts.filter((fact) => !hasCollections(fact));
  return [...plain, ...(await provedAmong(facts.filter(hasCollections), sides))];
}

/** By the integers, and by the tightest numeral of the first state in which there may be a member. */
async function boundsOnMembers(
  collection: Variable,
  integers: readonly Term[],
  instances: readonly (readonly Term[])[],
  sides: readonly Facts[],
  { addresses }: Workspace,
): Promise<Term[]> {
  // The layout orders a set of addresses already.
  if (isSetSort(collection.sort) && addresses.sorts.has(INT)) return [];

  const bounds = (terms: readonly Term[], order: "bag.<" | "bag.<="): Term[][] => {
    return terms.map((term) => memberBounds(collection, term, order));
  };

  // That a counter has not yet passed the data is an accident.
  const [, later] = sides;
  const [members, values] = [membersIn(instances[1]), numeralsIn(instances[1])];
  const limits = integers.filter((term) => {
    const isOneOf = (terms: readonly Term[]): boolean => {
      return terms.some((one) => one.sort === INT && later.plainlyImply(equal(term, one)));
    };
    return isOneOf(members) || !isOneOf([0n, ...values].map((value) => integer(value)));
  });
  const found = await provedAmong(bounds(limits, "bag.<=").flat(), sides);
  const strict = found.map((bound) => operation("bag.<", bound.operands, BOOL));
  found.unshift(...(await provedAmong(strict, sides)));

  const side = (await sides[0].imply(equal(collection, defaultValue(collection.sort)))) ? 1 : 0;
  const near = numeralsIn(instances[side]).flatMap((one) => [one - 1n, one, one + 1n, -one]);
  const numerals = [...new Set([0n, ...near])].sort((one, other) => Number(one - other));
  const pairs = bounds(
    numerals.map((numeral) => integer(numeral)),
    "bag.<=",
  );

  const [lower, upper] = [pairs.map(([one]) => one).reverse(), pairs.map(([, one]) => one)];
  for (const guesses of [lower, upper]) {
    found.push(...(await provedAmong(await tightestOf(guesses, sides[side]), sides)));
  }
  return found;
}

/** Precondition: each bound implies those after it. */
async function tightestOf(bounds: readonly Term[], facts: Facts): Promise<Term[]> {
  let tightest: Term[] = [];

  for (const bound of bounds.toReversed()) {
    if (!(await facts.imply(bound))) break;
    tightest = [bound];
  }
  return tightest;
}
