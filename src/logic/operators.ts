/**
 * The built-in operators that theories reason about. The elaborator maps every spelling and every
 * abbreviation to these, so a theory sees one form of each: chains are conjunctions, `>` and `>=`
 * are turned round, and `match`, `let` and `define-fun` are gone.
 */

/** `and`, `or` and `distinct` take any number of operands; `=>`, `xor` and `=` take two. */
type CoreOperator = "not" | "and" | "or" | "=>" | "xor" | "=" | "distinct" | "ite";

/**
 * `+`, `-` and `*` take any number of operands, and `-` with one negates. The others but `abs` take
 * two. Operands are all `Int` or all `Real`. `divisible`, `min` and `max` are written with these.
 */
type ArithmeticOperator = "+" | "-" | "*" | "div" | "mod" | "abs" | "<" | "<=";

/** See `blocks.ts`. */
type BlockOperator = "blk" | "sep.each";

/** `sep` and `wsep` take any number of operands. `index` takes the set, then the formula. */
type SpatialOperator =
  BlockOperator | "share" | "emp" | "pto" | "sep" | "wsep" | "wand" | "index" | "borrow";

/**
 * As in cvc5, but `bag.union_disjoint` takes any number of operands, and membership is written with
 * `bag.count`. `bag.<` and `bag.<=` compare every pair of members; `bag.min` and `bag.max` give an
 * `ExtInt`. Those four take bags of integers only, and the first two also sets of them.
 */
type BagOperator =
  | "bag.empty"
  | "bag"
  | "bag.union_max"
  | "bag.union_disjoint"
  | "bag.inter_min"
  | "bag.difference_subtract"
  | "bag.difference_remove"
  | "bag.setof"
  | "bag.count"
  | "bag.card"
  | "bag.subbag"
  | "bag.<"
  | "bag.<="
  | "bag.min"
  | "bag.max";

/** `ext.of` embeds an `Int`. `ext.int` undoes that, and gives 0 at both infinities. */
type ExtendedIntegerOperator = "ext.bot" | "ext.top" | "ext.of" | "ext.int" | "ext.<" | "ext.<=";

/**
 * As in cvc5, but `set.union` takes any number of operands. `set.insert`, `set.is_empty` and
 * `set.is_singleton` are written with these.
 */
type SetOperator =
  | "set.empty"
  | "set.singleton"
  | "set.union"
  | "set.inter"
  | "set.minus"
  | "set.subset"
  | "set.member"
  | "set.card";

/**
 * As in cvc5. A function among the operands comes first, and is a lambda with a variable for each
 * of its operands. `set.comprehension` takes two, over the same sorts: the guard and the member.
 */
// prettier-ignore
const EXTENDED = [
  "set.universe", "set.complement", "set.choose", "set.comprehension",
  "set.map", "set.filter", "set.all", "set.some", "set.fold",
  "bag.choose", "bag.from_set", "bag.to_set", "bag.partition",
  "bag.map", "bag.filter", "bag.all", "bag.some", "bag.fold",
  "rel.product", "rel.join", "rel.table_join", "rel.join_image", "rel.transpose", "rel.tclosure",
  "rel.iden", "rel.project", "rel.group", "rel.aggr",
  "table.product", "table.join", "table.project", "table.group", "table.aggr",
] as const;

export const EXTENDED_OPERATORS: ReadonlySet<Operator> = new Set(EXTENDED);

type KnownOperator =
  | CoreOperator
  | ArithmeticOperator
  | SpatialOperator
  | BagOperator
  | ExtendedIntegerOperator
  | SetOperator
  | (typeof EXTENDED)[number];

/** Any other name is an operator that only a backend interprets, such as `select` or `bvadd`. */
export type Operator = KnownOperator | (string & {});

export const SPATIAL_OPERATORS: ReadonlySet<Operator> = new Set<SpatialOperator>([
  "emp",
  "pto",
  "sep",
  "wsep",
  "wand",
  "index",
  "blk",
  "sep.each",
  "borrow",
  "share",
]);
