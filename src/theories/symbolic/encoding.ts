/** Variables, constraints and premises as decision diagrams, under a variableOrder. */
import { pairsOf } from "../../logic/containers.js";
import type { Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { ALWAYS, type Bdd, type BddTable, NEVER } from "./bdd.js";
import type { Premise, Relation } from "./clauses.js";
import { COPIES, Copy, type VariableOrder } from "./variable-order.js";
import type { Assignment } from "./witness.js";

/** The bits of a term, least significant first. Those that are left out are 0, as all of nil's are. */
type Bits = readonly Bdd[];

/** The values of a relation's parameters. Nil and false are 0. */
export type Tuple = readonly number[];

export class Encoding {
  private readonly encoded = new Map<Term, Bits>();

  constructor(
    readonly table: BddTable,
    private readonly variableOrder: VariableOrder,
  ) {}

  levelsOf(variables: readonly Term[], copy: Copy = Copy.head): number[] {
    const levels = variables.flatMap((variable) => this.variableOrder.get(variable) ?? []);
    return levels.map((level) => level + copy);
  }

  constraint(formula: Term): Bdd {
    return this.bitsOf(formula)[0];
  }

  /** That the operands are among the tuples, which are over the relation's own parameters. */
  premise({ relation, operands }: Premise, tuples: Bdd): Bdd {
    const replacements = new Map<number, Bdd>();

    for (const [index, parameter] of relation.parameters.entries()) {
      const bits = this.bitsOf(operands[index]);
      this.levelsOf([parameter]).forEach((level, bit) => replacements.set(level, bits[bit]));
    }
    return this.table.substitute(tuples, (level) => replacements.get(level) ?? NEVER);
  }

  /** Conjuncts that say that the `premise` copy of the relation's parameters holds the operands. */
  links({ relation, operands }: Premise): Bdd[] {
    return relation.parameters.map((parameter, index) => {
      const levels = this.levelsOf([parameter], Copy.premise);
      const bits = levels.map((level) => this.table.variable(level));
      return this.equality(bits, this.bitsOf(operands[index]));
    });
  }

  /** Renames one copy of every bit to another. */
  move(bdd: Bdd, from: Copy, to: Copy): Bdd {
    return this.table.substitute(bdd, (level) => {
      return this.table.variable(level % COPIES === from ? level - from + to : level);
    });
  }

  /** The conjunction, with every other level quantified as soon as no later conjunct has it. */
  project(conjuncts: readonly Bdd[], keptLevels: readonly number[]): Bdd {
    const { table } = this;
    const needed = new Set(keptLevels);

    const lastFirst = table.deepestFirst(conjuncts).toReversed();
    const steps = lastFirst.map((conjunct) => {
      const released = [...table.support(conjunct)].filter((level) => !needed.has(level));
      for (const level of released) needed.add(level);
      return { conjunct, cube: table.cube(released) };
    });
    return steps.reduceRight(
      (rest, { conjunct, cube }) => table.product(conjunct, rest, cube),
      ALWAYS,
    );
  }

  assignmentOf({ parameters }: Relation, tuple: Tuple, copy: Copy = Copy.head): Assignment {
    const assignment = new Map<number, boolean>();

    for (const [index, parameter] of parameters.entries()) {
      for (const [bit, level] of this.levelsOf([parameter], copy).entries()) {
        assignment.set(level, ((tuple[index] >> bit) & 1) === 1);
      }
    }
    return assignment;
  }

  /** Precondition: the term is a variable or a Boolean literal. */
  valueIn(assignment: Assignment, term: Term, copy: Copy = Copy.head): number {
    if (term === TRUE) return 1;

    const levels = this.levelsOf([term], copy);
    return levels.reduceRight((value, level) => 2 * value + (assignment.get(level) ? 1 : 0), 0);
  }

  private bitsOf(root: Term): Bits {
    const combine = (term: Term, operands: Bits[]): Bits => {
      if (term.kind === "literal") return [term === TRUE ? ALWAYS : NEVER];
      if (term.kind === "operation") return [this.connective(term.operator, operands)];
      return this.levelsOf([term]).map((level) => this.table.variable(level));
    };
    return foldTerm(root, combine, this.encoded);
  }

  private connective(operator: string, operands: readonly Bits[]): Bdd {
    const { table } = this;
    const truths = operands.map(([truth]) => truth);

    switch (operator) {
      case "not":
        return table.not(truths[0]);
      case "and":
        return table.all(truths);
      case "or":
        return table.any(truths);
      case "=>":
        return table.ite(truths[0], truths[1], ALWAYS);
      case "ite":
        return table.ite(truths[0], truths[1], truths[2]);
      case "=":
        return this.equality(operands[0], operands[1]);
      case "xor":
      case "distinct": {
        const clashes = [...pairsOf(operands)].map(([one, other]) => this.equality(one, other));
        return table.not(table.any(clashes));
      }
      default:
        throw new Error(`${operator} has no encoding`);
    }
  }

  private equality(first: Bits, second: Bits): Bdd {
    const agreements = Array.from({ length: Math.max(first.length, second.length) }, (_, bit) => {
      return this.table.iff(first[bit] ?? NEVER, second[bit] ?? NEVER);
    });
    return this.table.all(agreements);
  }
}
