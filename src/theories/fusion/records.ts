/** Records: several layers of one location as a single cell. */
import type { Cell, Layer } from "../../logic/model.js";
import type { Sort } from "../../logic/sorts.js";
import { type Constructor, constructorsOf, newRecord } from "../../logic/symbols.js";
import { call, isOperation, type Term } from "../../logic/terms.js";

/** Whether a term is `(wsep (pto x a) (pto x b) …)`, with each cell in a layer of its own. */
export function isRecord(term: Term): boolean {
  if (!isOperation(term, "wsep")) return false;

  const { operands } = term;
  const location = operands[0].operands[0];
  return (
    operands.every((cell) => isOperation(cell, "pto") && cell.operands[0] === location) &&
    new Set(operands.map((cell) => cell.operands[1].sort)).size === operands.length
  );
}

/** The constructor of a sort that has only one. Its fields go into the record in its place. */
function wrapperOf(sort: Sort): Constructor | undefined {
  const constructors = constructorsOf(sort);
  return constructors.length === 1 ? constructors[0] : undefined;
}

export class RecordSort {
  private readonly tuple: Constructor;

  /** `parts` are the cell sorts of the fused layers. */
  constructor(private readonly parts: readonly Sort[]) {
    const name = parts.map(({ symbol }) => symbol.name).join("+");
    const sorts = parts.flatMap((part) => wrapperOf(part)?.domain ?? [part]);
    const fields = sorts.map((sort, position) => ({ name: `${name}.${position + 1}`, sort }));
    this.tuple = newRecord(name, fields);
  }

  get sort(): Sort {
    return this.tuple.range;
  }

  /** Takes one content for each part, in any order. */
  join(contents: readonly Term[]): Term {
    const bySort = new Map(contents.map((content) => [content.sort, content]));
    return call(
      this.tuple,
      this.parts.flatMap((part) => fieldsOf(bySort.get(part)!)),
    );
  }

  split({ location, content }: Cell): Cell[] {
    const fields = [...fieldsOf(content)];

    return this.parts.map((part) => {
      const wrapper = wrapperOf(part);
      const own = fields.splice(0, wrapper?.domain.length ?? 1);
      return { location, content: wrapper ? call(wrapper, own) : own[0] };
    });
  }
}

function fieldsOf(content: Term): readonly Term[] {
  const wrapper = wrapperOf(content.sort);
  if (wrapper === undefined) return [content];
  if (content.kind === "call" && content.symbol === wrapper) return content.operands;
  return wrapper.selectors.map((selector) => call(selector, [content]));
}

const recordSorts = new WeakMap<Sort, Map<string, RecordSort>>();

/** The same cell sorts, in any order, give the same record. */
export function recordSortOf(fused: readonly Layer[]): RecordSort {
  const parts = fused.map(({ cell }) => cell);
  const newestFirst = parts.toSorted((one, other) => other.id - one.id);
  const known = recordSorts.get(newestFirst[0]) ?? new Map<string, RecordSort>();
  recordSorts.set(newestFirst[0], known);

  const key = newestFirst.map(({ id }) => id).join();
  const record = known.get(key) ?? new RecordSort(parts);
  known.set(key, record);
  return record;
}
