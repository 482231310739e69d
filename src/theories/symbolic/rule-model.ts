/**
 * The fixpoint as a model by rules, one for each relation. Its variables are the bits of a tuple and
 * the locations that the finite values stand for. Its guard is the diagram of the tuples, and its
 * rank is the depth of their derivations. The witnesses are Skolem functions of the bits.
 */
import { addressOf } from "../../heap/atoms.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import { definitionIn, type PredicateSystem } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { and, distinct, equal, ite, not } from "../../logic/builders.js";
import { entryOf, groupBy } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import { FreshValues } from "../../logic/fresh-values.js";
import type { Predicate, PredicateCall } from "../../logic/heap.js";
import { EMPTY_MODEL } from "../../logic/model.js";
import type { ModelRule, RuleModel, RuleStep, RuleUse } from "../../logic/rule-model.js";
import { BOOL } from "../../logic/sorts.js";
import { call, isNil, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { boolean, FALSE, TRUE } from "../../logic/values.js";
import { NEVER } from "./bdd.js";
import {
  type Clause,
  clausesOf,
  constantsOf,
  type Relation,
  variablesOfClause,
} from "./clauses.js";
import { valuesAtGoal } from "./derivation.js";
import type { FlowClasses } from "./domains.js";
import type { Fixpoint } from "./fixpoint.js";
import { descendingBody, formulaReader, skolemFunctions } from "./skolem.js";

/** What the encoding stands for at one place of a rule. */
interface Reading {
  readonly bitAt: (level: number) => Term;
  /** For the finite values of a flow class, from 1 up. */
  readonly locationsOf: (flowClass: Term) => readonly Term[];
}

/** Precondition: the fixpoint reaches the goal. */
export function ruleModelOf(
  fixpoint: Fixpoint,
  classOf: FlowClasses,
  system: PredicateSystem,
  budget: Budget,
): RuleModel {
  fixpoint.encoding.table.budget = budget;
  return new RuleTable(fixpoint, classOf, system).build();
}

class RuleTable {
  private readonly positions = new Map<Relation | Predicate, number>();
  private readonly bits = new Map<number, Variable>();
  private readonly locations = new Map<Term, Variable[]>();
  private readonly allocatedClasses: ReadonlySet<Term>;
  private readonly head: Reading;
  private readonly formulaOf: (bdd: number) => Term;

  constructor(
    private readonly fixpoint: Fixpoint,
    private readonly classOf: FlowClasses,
    private readonly system: PredicateSystem,
  ) {
    const cells = clausesOf(fixpoint.program.components.flat()).flatMap((clause) => clause.cells);
    this.allocatedClasses = new Set(cells.map(addressOf).map(classOf));
    this.head = {
      bitAt: (level) => entryOf(this.bits, level, () => newVariable("bit", BOOL)),
      locationsOf: (flowClass) => {
        return entryOf(this.locations, flowClass, () => this.newLocations(flowClass));
      },
    };
    this.formulaOf = formulaReader(fixpoint.encoding.table, this.head.bitAt);
  }

  build(): RuleModel {
    const { encoded, assignment } = this.fixpoint.justify(this.fixpoint.program.goal, []);
    const constants = valuesAtGoal(this.fixpoint, this.classOf);
    const fresh = new FreshValues([...constants.values()]);
    const chosen = new Map<Term, Term[]>();

    const locationsOf = (flowClass: Term): Term[] => {
      return entryOf(chosen, flowClass, () => {
        return this.head.locationsOf(flowClass).map(({ sort }) => {
          const value = fresh.next(sort);
          return value === defaultValue(sort) ? fresh.next(sort) : value;
        });
      });
    };
    for (const variable of variablesOfClause(encoded.head, encoded.clause)) {
      const finite = this.fixpoint.encoding.valueIn(assignment, variable);
      if (variable.sort === BOOL || finite === 0) continue;
      locationsOf(this.classOf(variable))[finite - 1] = constants.get(variable)!;
    }

    const bitAt = (level: number): Term => boolean(assignment.get(level) === true);
    const goal = this.usesIn(encoded.clause, { bitAt, locationsOf });

    // Making a rule may give further ones their positions.
    const rules: ModelRule[] = [];
    for (const subject of this.positions.keys()) {
      rules.push("clauses" in subject ? this.ruleFor(subject) : this.ruleForLeaf(subject));
    }
    return { kind: "rules", store: { ...EMPTY_MODEL, constants }, rules, goal };
  }

  private ruleFor(relation: Relation): ModelRule {
    const { head, fixpoint, system } = this;
    const operands = relation.parameters.map((parameter) => this.valueOf(parameter, head));
    const predicate = relation.predicate!;
    const arity = predicate.domain.length;

    // Cells of two classes are kept apart too, since the encoding does not compare them.
    const groups = groupBy(this.classesOf(relation), (flowClass) => {
      return this.allocatedClasses.has(flowClass) ? flowClass.sort : flowClass;
    });
    const constants = constantsOf(system);
    const guard = and([
      ...[...groups.values()].map((own) => {
        return distinct([...own.flatMap(head.locationsOf), nil(own[0].sort)]);
      }),
      ...constants.map((constant, index) => equal(constant, operands[arity + index])),
      this.formulaOf(fixpoint.tuplesOf(relation)),
    ]);

    const claims = relation.flags.map(({ position, isAllocated }) => {
      return { address: operands[position], condition: this.valueOf(isAllocated, head) };
    });
    const fresh = new Map<Term, Variable[]>();
    const steps = this.stepsOf(relation, this.localLocations(relation, fresh));

    return {
      variables: this.argumentsOf(relation, relation.parameters, head) as Variable[],
      guard,
      call: call(predicate, operands.slice(0, arity)) as PredicateCall,
      claims,
      rank: fixpoint.rankOf(relation).map(this.formulaOf),
      fresh: [...fresh.values()].flat(),
      steps,
    };
  }

  /** A predicate with one case and no call has been inlined, and its rule restates that case. */
  private ruleForLeaf(predicate: Predicate): ModelRule {
    const { parameters, rules } = definitionIn(this.system, predicate);
    const [{ existentials, pure }] = rules;
    const addresses = cellsOf(rules[0]).map(addressOf);
    const bySort = [...groupBy(addresses, ({ sort }) => sort)];

    return {
      variables: [...parameters, ...existentials],
      guard: and([...pure, ...bySort.map(([sort, own]) => distinct([...own, nil(sort)]))]),
      call: call(predicate, parameters) as PredicateCall,
      claims: addresses.map((address) => ({ address, condition: TRUE })),
      rank: [],
      fresh: [],
      steps: [{ position: 0, witnesses: existentials, uses: [] }],
    };
  }

  private stepsOf(relation: Relation, locationsOf: Reading["locationsOf"]): RuleStep[] {
    const { fixpoint } = this;
    const { encoding } = fixpoint;
    const given = new Set(encoding.levelsOf(relation.parameters));

    return fixpoint.clausesOf(relation).flatMap((encoded) => {
      const body = descendingBody(fixpoint, encoded);
      if (body === NEVER) return [];

      const functions = skolemFunctions(encoding.table, body, given);
      const bitAt = (level: number): Term =>
        given.has(level) ? this.head.bitAt(level) : this.formulaOf(functions.get(level) ?? NEVER);
      const reading = { bitAt, locationsOf };

      const { clause } = encoded;
      return {
        position: relation.clauses.indexOf(clause),
        witnesses: clause.source.existentials.map((name) => this.valueOf(name, reading)),
        uses: this.usesIn(clause, reading),
      };
    });
  }

  /** A finite value that no parameter has may stand for a cell, so it gets a fresh location. */
  private localLocations(relation: Relation, fresh: Map<Term, Variable[]>): Reading["locationsOf"] {
    const { head, classOf } = this;
    const known = new Map<Term, readonly Term[]>();

    const choose = (flowClass: Term): readonly Term[] => {
      const members = relation.parameters.filter((parameter) => classOf(parameter) === flowClass);
      const given = head.locationsOf(flowClass);
      if (members.length > 0 && !this.allocatedClasses.has(flowClass)) return given;

      return entryOf(fresh, flowClass, () => this.newLocations(flowClass)).map((name, index) => {
        const isUnused = and(members.map((member) => not(this.hasValue(member, index + 1))));
        return ite(isUnused, name, given[index]);
      });
    };
    return (flowClass) => entryOf(known, flowClass, () => choose(flowClass));
  }

  private usesIn({ source, premises, inlined }: Clause, reading: Reading): RuleUse[] {
    const [unusedPremises, unusedLocals] = [[...premises], [...inlined]];
    const positionOf = (subject: Relation | Predicate): number =>
      entryOf(this.positions, subject, () => this.positions.size);

    return callsOf(source).map(({ symbol, operands }) => {
      if (unusedPremises[0]?.relation.predicate === symbol) {
        const { relation, operands: extended } = unusedPremises.shift()!;
        return {
          rule: positionOf(relation),
          values: this.argumentsOf(relation, extended, reading),
        };
      }

      const [{ existentials }] = definitionIn(this.system, symbol).rules;
      const terms = [...operands, ...unusedLocals.splice(0, existentials.length)];
      return { rule: positionOf(symbol), values: terms.map((term) => this.valueOf(term, reading)) };
    });
  }

  /** For the variables of the relation's rule: the bits of each operand, and then the locations. */
  private argumentsOf(relation: Relation, operands: readonly Term[], reading: Reading): Term[] {
    const bits = relation.parameters.flatMap((parameter, index) => {
      const own = this.bitsOf(operands[index], reading);
      return this.fixpoint.encoding.levelsOf([parameter]).map((_, bit) => own[bit] ?? FALSE);
    });
    return [...bits, ...this.classesOf(relation).flatMap(reading.locationsOf)];
  }

  private classesOf({ parameters }: Relation): Term[] {
    return [...new Set(parameters.filter(({ sort }) => sort !== BOOL).map(this.classOf))];
  }

  private newLocations(flowClass: Term): Variable[] {
    const length = 2 ** this.fixpoint.encoding.levelsOf([flowClass]).length - 1;
    return Array.from({ length }, () => newVariable("location", flowClass.sort));
  }

  private bitsOf(term: Term, { bitAt }: Reading): Term[] {
    return term === TRUE ? [TRUE] : this.fixpoint.encoding.levelsOf([term]).map(bitAt);
  }

  private hasValue(parameter: Term, finite: number): Term {
    const bits = this.bitsOf(parameter, this.head);
    return and(bits.map((bit, position) => ((finite >> position) & 1 ? bit : not(bit))));
  }

  /** A variable that is only stored has no bits, and is nil or some other default. */
  private valueOf(term: Term, reading: Reading): Term {
    const bits = this.bitsOf(term, reading);
    if (term.sort === BOOL) return bits[0] ?? FALSE;
    if (bits.length === 0) return isNil(term) ? term : defaultValue(term.sort);

    const values = [nil(term.sort), ...reading.locationsOf(this.classOf(term))];
    const select = (position: number, finite: number): Term => {
      if (position === bits.length) return values[finite];
      const [set, clear] = [finite + 2 ** position, finite];
      return ite(bits[position], select(position + 1, set), select(position + 1, clear));
    };
    return select(0, 0);
  }
}
