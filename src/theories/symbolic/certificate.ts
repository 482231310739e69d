/**
 * The certificate of an `unsat`: each predicate's diagram, read back as a formula. The values of a
 * flow class are interchangeable, so the formula only asks whether a location is nil or an earlier one.
 */
import { refuteAtOnce } from "../../analysis/invariants/refutation.js";
import { Summaries, type Summary } from "../../analysis/invariants/summaries.js";
import { addressOf } from "../../heap/atoms.js";
import { separationFacts } from "../../heap/cells.js";
import { eliminateExistentials } from "../../heap/existentials.js";
import { cellsOf } from "../../heap/heap.js";
import type { SymbolicQuery } from "../../heap/problem.js";
import { definitionIn } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, exists, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Heap } from "../../logic/heap.js";
import { BOOL } from "../../logic/sorts.js";
import { nil, type Term } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { type Certificate, GiveUp, incomplete } from "../../logic/verdict.js";
import { ALWAYS, type Bdd, type BddTable, NEVER } from "./bdd.js";
import { constantsOf, isLeaf, type Relation } from "./clauses.js";
import type { FlowClasses } from "./domains.js";
import type { Fixpoint } from "./fixpoint.js";
import { choice } from "./skolem.js";

const MOST_NODES = 50_000;
const TOO_LARGE = incomplete("the invariant is too large as a formula");

/** A parameter of a relation. */
interface Column {
  /** What stands for it in the invariant. */
  readonly term: Term;
  readonly levels: readonly number[];
  readonly isFlag: boolean;
  readonly flowClass: Term;
}

export function certificateOf(
  { variables, left, system }: SymbolicQuery,
  fixpoint: Fixpoint,
  classOf: FlowClasses,
  budget: Budget,
): Certificate {
  const { program, encoding } = fixpoint;
  const summaries = new Summaries();

  for (const relation of program.components.flat()) {
    if (relation.predicate === undefined) continue;

    const summary = summaries.of(relation.predicate);
    const definition = definitionIn(system, relation.predicate);
    if (isLeaf(definition)) {
      summariseLeaf(definition.rules[0], summary, budget);
      continue;
    }

    const terms = termsOf(relation, [...definition.parameters, ...constantsOf(system)], summary);
    const columns = relation.parameters.map((parameter, position) => ({
      term: terms[position],
      levels: encoding.levelsOf([parameter]),
      isFlag: position >= terms.length - relation.flags.length,
      flowClass: classOf(parameter),
    }));
    const decoder = new Decoder(encoding.table, columns, budget);
    summary.add(decoder.formulaOf(fixpoint.tuplesOf(relation), []));
  }
  return refuteAtOnce(summaries, left, variables);
}

function termsOf({ flags }: Relation, originals: readonly Term[], summary: Summary): Term[] {
  return [...originals, ...flags.map(({ position }) => summary.flagOf(originals[position]))];
}

/** A leaf is inlined, and its callers may tell apart values that its own diagram merges. */
function summariseLeaf(rule: Heap, summary: Summary, budget: Budget): void {
  const heap = eliminateExistentials(rule, budget);
  const isLocal = (term: Term): boolean => {
    const free = freeVariables([term]);
    return heap.existentials.some((variable) => free.has(variable));
  };

  const cells = cellsOf(heap);
  const named = cells.filter((cell) => !isLocal(addressOf(cell)));
  const pure = conjuncts(heap.pure);
  const facts = [...pure.filter((fact) => !isLocal(fact)), ...separationFacts(named)];
  if (pure.some(isLocal)) {
    facts.push(
      exists(heap.existentials, and([...pure.filter(isLocal), ...separationFacts(cells)])),
    );
  }
  summary.addOneOf([{ facts, allocated: named.map(addressOf) }]);
}

class Decoder {
  private readonly columnAt = new Map<number, Column>();
  private readonly known = new Map<string, Term>();

  constructor(
    private readonly table: BddTable,
    columns: readonly Column[],
    private readonly budget: Budget,
  ) {
    for (const column of columns) {
      for (const level of column.levels) this.columnAt.set(level, column);
    }
  }

  /** The n-th of the `named` columns of a flow class has the value n, and they all differ. */
  formulaOf(bdd: Bdd, named: readonly Column[]): Term {
    if (bdd === ALWAYS || bdd === NEVER) return bdd === ALWAYS ? TRUE : FALSE;

    this.budget.tick();
    if (this.known.size > MOST_NODES) throw new GiveUp(TOO_LARGE.reason);

    const key = [bdd, ...named.map(({ levels }) => levels[0])].join();
    return entryOf(this.known, key, () => this.branches(bdd, named));
  }

  private branches(bdd: Bdd, named: readonly Column[]): Term {
    const column = this.columnAt.get(this.table.top(bdd)) as Column;
    const { term, levels, isFlag, flowClass } = column;
    const at = (value: number, next = named): Term => {
      const rest = levels.reduce((node, level, bit) => {
        return this.table.branch(node, level, ((value >> bit) & 1) === 1);
      }, bdd);
      return this.formulaOf(rest, next);
    };

    // The checker may know more to be allocated than the diagram does, where two classes meet.
    if (isFlag) return or([at(0), and([term, at(1)])]);
    if (term.sort === BOOL) return choice(term, at(1), at(0));

    const isNil = equal(term, nil(term.sort));
    if (levels.length === 1) return choice(isNil, at(0), at(1));

    const earlier = named.filter((other) => other.flowClass === flowClass);
    const unlessNil = earlier.reduceRight(
      (otherwise, other, index) => choice(equal(term, other.term), at(index + 1), otherwise),
      at(earlier.length + 1, [...named, column]),
    );
    return choice(isNil, at(0), unlessNil);
  }
}
