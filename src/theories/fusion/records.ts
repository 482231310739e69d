/** Records: several layers of one location as a single cell. */
import { entryOf } from "../../logic/containers.js";
import { onlyConstructorOf, selectAll } from "../../logic/datatypes.js";
import type { Cell, Layer } from "../../logic/model.js";
import type { Sort } from "../../logic/sorts.js";
import { type Constructor, newRecord } from "../../logic/symbols.js";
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

/** A part with only one constructor, its wrapper, puts its fields into the record in its place. */
class RecordSort {
  private readonly tuple: Constructor;

  /** `parts` are the cell sorts of the fused layers. */
  constructor(private readonly parts: readonly Sort[]) {
    const name = parts.map(({ symbol }) => symbol.name).join("+");
    const sorts = parts.flatMap((part) => onlyConstructorOf(part)?.domain ?? [part]);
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
      const wrapper = onlyConstructorOf(part);
      const own = fields.splice(0, wrapper?.domain.length ?? 1);
      return { location, content: wrapper ? call(wrapper, own) : own[0] };
    });
  }
}

function fieldsOf(content: Term): readonly Term[] {
  const wrapper = onlyConstructorOf(content.sort);
  return wrapper ? selectAll(wrapper, content) : [content];
}

const recordSorts = new WeakMap<Sort, Map<string, RecordSort>>();

/** The same cell sorts, in any order, give the same record. */
export function recordSortOf(fused: readonly Layer[]): RecordSort {
  const parts = fused.map(({ cell }) => cell);
  const newestFirst = parts.toSorted((one, other) => other.id - one.id);
  const known = entryOf(recordSorts, newestFirst[0], () => new Map<string, RecordSort>());
  const key = newestFirst.map(({ id }) => id).join();
  return entryOf(known, key, () => new RecordSort(parts));
}
