/** The conditions under which a group of datatypes means something. */
import { InputError } from "../logic/diagnostics.js";
import { applySort, isBuiltinSort, type Sort, type SortSymbol } from "../logic/sorts.js";
import { constructorsOf } from "../logic/symbols.js";
import { showName } from "../syntax/suggestions.js";

export function checkDatatypes(group: readonly SortSymbol[]): void {
  const members = new Set(group);
  for (const symbol of group) checkUniform(symbol, members);

  const roots = group.map((symbol) => applySort(symbol, symbol.datatype?.parameters));
  const inhabited = inhabitedSorts(roots, members);

  const empty = roots.find((sort) => !inhabited.has(sort));
  if (empty === undefined) return;

  const cause = `the datatype ${showName(empty.symbol.name)} is not well-founded: it has no finite value`;
  throw new InputError("bad-definition", cause);
}

function mentions(sort: Sort, isWanted: (symbol: SortSymbol) => boolean): boolean {
  return isWanted(sort.symbol) || sort.operands.some((operand) => mentions(operand, isWanted));
}

/** A field of sort `(T (List X))` within `(T X)` would give T infinitely many instances. */
function checkUniform(owner: SortSymbol, members: ReadonlySet<SortSymbol>): void {
  const isParameter = (symbol: SortSymbol): boolean => symbol.kind === "parameter";
  const grows = (operand: Sort): boolean =>
    !isParameter(operand.symbol) && mentions(operand, isParameter);
  const isUniform = (sort: Sort): boolean =>
    !(members.has(sort.symbol) && sort.operands.some(grows)) && sort.operands.every(isUniform);

  const fields = owner.datatype?.constructors.flatMap((constructor) => constructor.fields) ?? [];
  const field = fields.find(({ sort }) => !isUniform(sort));
  if (field === undefined) return;

  const cause = `the field ${showName(field.name)} applies its datatype to a growing parameter`;
  throw new InputError("unsupported", cause);
}

/** The least fixed point of "some constructor has a value for each field". */
function inhabitedSorts(roots: readonly Sort[], members: ReadonlySet<SortSymbol>): Set<Sort> {
  const isInDoubt = (sort: Sort): boolean => mentions(sort, (symbol) => members.has(symbol));
  const inhabited = new Set<Sort>();
  const hasValue = (sort: Sort): boolean => !isInDoubt(sort) || inhabited.has(sort);

  const doubtful = new Set(roots);
  for (const sort of doubtful) {
    for (const part of waysToBuild(sort).flat().filter(isInDoubt)) doubtful.add(part);
  }

  for (let before = -1; before < inhabited.size;) {
    before = inhabited.size;
    for (const sort of doubtful) {
      if (waysToBuild(sort).some((parts) => parts.every(hasValue))) inhabited.add(sort);
    }
  }
  return inhabited;
}

/** An array needs an entry. A set, a bag or a sequence can be empty, and needs nothing. */
function waysToBuild(sort: Sort): (readonly Sort[])[] {
  if (sort.symbol.kind === "datatype") return constructorsOf(sort).map(({ domain }) => domain);
  return [isBuiltinSort(sort, "Array") ? sort.operands.slice(-1) : []];
}
