/** cvc5's relations and tables, which are sets and bags of tuples. */
import { InputError } from "../../logic/diagnostics.js";
import { areIdentical } from "../../logic/intern-table.js";
import { builtinSort, elementSort, INT, setSort, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { isTupleSort, tupleSort } from "../../logic/tuples.js";
import {
  mismatch,
  operandAs,
  requireArity,
  type Rule,
  type Rules,
  sortInFamily,
  type Use,
} from "../operator-use.js";
import { build } from "../signatures.js";
import { functionOperand } from "./maps.js";
import { allIndices, pick } from "./tuples.js";

type Family = "Set" | "Bag";

/** The columns of a result, from those of each operand. */
type Columns = (operands: (readonly Sort[])[], use: Use) => readonly Sort[];

export function tableSort(family: Family, columns: readonly Sort[]): Sort {
  return builtinSort(family, [tupleSort(columns)]);
}

function columnsOf(use: Use, position: number, family: Family): readonly Sort[] {
  const row = elementSort(sortInFamily(use, position, family));
  if (isTupleSort(row)) return row.operands;
  throw mismatch(use, position, family === "Set" ? "a relation" : "a table");
}

function relational(family: Family, arity: number, columns: Columns): Rule {
  return (use) => {
    requireArity(use, arity);
    const operands = use.operands.map((_, position) => columnsOf(use, position, family));
    return build(use, use.operands, tableSort(family, columns(operands, use)));
  };
}

function requireFit(fits: boolean, { name }: Use, what: string): void {
  if (!fits) throw new InputError("sort-mismatch", `${name} needs ${what}`);
}

const product: Columns = (operands) => operands.flat();
const projection: Columns = ([columns], use) => pick(columns, allIndices(use), use);

/** The last column of the left meets the first of the right, and both go. */
const composition: Columns = ([left, right], use) => {
  const fits = left.length > 0 && left.at(-1) === right[0] && left.length + right.length > 2;
  requireFit(fits, use, "a last and a first column of one sort, and a column beside them");
  return [...left.slice(0, -1), ...right.slice(1)];
};

/** The indices are pairs of a left and a right column. */
const equijoin: Columns = ([left, right], use) => {
  const [onLeft, onRight] = [left, right].map((columns, side) => {
    return pick(
      columns,
      allIndices(use).filter((_, position) => position % 2 === side),
      use,
    );
  });
  requireFit(areIdentical(onLeft, onRight), use, "pairs of columns of one sort");
  return [...left, ...right];
};

const closure: Columns = ([columns], use) => {
  requireFit(columns.length === 2 && columns[0] === columns[1], use, "two columns of one sort");
  return columns;
};

const identity: Columns = ([columns], use) => {
  requireFit(columns.length === 1, use, "one column");
  return [...columns, ...columns];
};

function joinImage(use: Use): Term {
  requireArity(use, 2);
  const [column] = closure([columnsOf(use, 0, "Set")], use);
  return build(use, [use.operands[0], operandAs(use, 1, INT)], setSort(tupleSort([column])));
}

function grouping(family: Family): Rule {
  return (use) => {
    requireArity(use, 1);
    projection([columnsOf(use, 0, family)], use);
    return build(use, use.operands, builtinSort(family, [use.operands[0].sort]));
  };
}

/** Folds each group. */
function aggregation(family: Family): Rule {
  return (use) => {
    requireArity(use, 3);
    const [, initial, table] = use.operands;
    projection([columnsOf(use, 2, family)], use);

    const step = functionOperand(use, [elementSort(table.sort), initial.sort], initial.sort);
    return build(use, [step, initial, table], builtinSort(family, [initial.sort]));
  };
}

/** With no index they are written bare. */
export const INDEXED_RELATION_RULES: Rules = {
  "rel.project": relational("Set", 1, projection),
  "table.project": relational("Bag", 1, projection),
  "rel.table_join": relational("Set", 2, equijoin),
  "table.join": relational("Bag", 2, equijoin),
  "rel.group": grouping("Set"),
  "table.group": grouping("Bag"),
  "rel.aggr": aggregation("Set"),
  "table.aggr": aggregation("Bag"),
};

export const RELATION_RULES: Rules = {
  ...INDEXED_RELATION_RULES,
  "rel.product": relational("Set", 2, product),
  "table.product": relational("Bag", 2, product),
  "rel.join": relational("Set", 2, composition),
  "rel.join_image": joinImage,
  "rel.transpose": relational("Set", 1, ([columns]) => columns.toReversed()),
  "rel.tclosure": relational("Set", 1, closure),
  "rel.iden": relational("Set", 1, identity),
};
