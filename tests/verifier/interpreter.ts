/**
 * Runs a procedure of the example verifier on all small heaps. A heap is chosen as the run reads it:
 * each pointer is null, a location seen before, or a new one. So a run's heap is its footprint.
 */
const INTEGERS = [0, 1];
const MOST_STEPS = 1000;
const chain = (holds) => (values) => values.slice(1).every((value, at) => holds(values[at], value));

const OPERATORS = {
  "=": chain((a, b) => a === b),
  "<": chain((a, b) => a < b),
  "<=": chain((a, b) => a <= b),
  ">": chain((a, b) => a > b),
  ">=": chain((a, b) => a >= b),
  distinct: (values) => new Set(values).size === values.length,
  not: ([value]) => !value,
  and: (values) => values.every(Boolean),
  or: (values) => values.some(Boolean),
  "=>": ([a, b]) => !a || b,
  ite: ([condition, a, b]) => (condition ? a : b),
  "+": (values) => values.reduce((a, b) => a + b),
  "-": (values) => (values.length === 1 ? -values[0] : values.reduce((a, b) => a - b)),
};
const CONSTANTS = { null: "null", true: true, false: false };

/** A location is a string. The result is `undefined` if `lookUp` says so of a variable. */
export function evaluate(term, lookUp) {
  if (typeof term === "string") {
    return /^\d/.test(term) ? Number(term) : (CONSTANTS[term] ?? lookUp(term));
  }
  if (term[0] === "as") return "null";

  const values = term.slice(1).map((operand) => evaluate(operand, lookUp));
  return values.includes(undefined) ? undefined : OPERATORS[term[0]](values);
}

// Thrown to end a run. They are no errors, since a stack trace costs more than the run.
const FAULT = "faults";
const SHARING = "shares a cell";
const TOO_LARGE = "has too many cells or steps";

/** A variable or a field holds a box, so that copies of one initial pointer can be told from aliases. */
class Run {
  locations = [];
  initial = new Map();
  #cells = new Map();
  #allocated = 0;
  #steps = 0;

  constructor(program, mostCells, choose) {
    Object.assign(this, { program, mostCells, choose });
    this.sorts = new Map(program.layers[0].fields);
  }

  arbitrary(sort) {
    if (sort !== "Loc") return { value: this.choose(sort === "Int" ? INTEGERS : [false, true]) };

    const fresh = `@${this.locations.length}`;
    const value = this.choose(["null", ...this.locations, fresh]);
    if (value === fresh) this.locations.push(fresh);
    return { value };
  }

  call(name, operands) {
    const { parameters, results, body } = this.program.procedures.get(name);
    const store = new Map(parameters.map(([parameter], at) => [parameter, operands[at]]));
    this.#run(body, store);
    return results.map(([result]) => store.get(result));
  }

  #cellAt(pointer) {
    if (pointer.value === "null") throw FAULT;

    if (!this.#cells.has(pointer.value)) {
      if (this.initial.size === this.mostCells) throw TOO_LARGE;
      this.initial.set(pointer.value, new Map());
      this.#cells.set(pointer.value, { pointer, fields: new Map() });
    }
    const cell = this.#cells.get(pointer.value);
    if (cell.pointer !== pointer) throw SHARING;
    if (cell.isFreed) throw FAULT;
    return cell;
  }

  #load(pointer, field) {
    const { fields } = this.#cellAt(pointer);
    if (!fields.has(field)) {
      fields.set(field, this.arbitrary(this.sorts.get(field)));
      this.initial.get(pointer.value)?.set(field, fields.get(field).value);
    }
    return fields.get(field);
  }

  /** True after a `return`. */
  #run(statements, store) {
    return statements.some((statement) => this.#step(statement, store));
  }

  #step([keyword, ...operands], store) {
    if (++this.#steps > MOST_STEPS) throw TOO_LARGE;

    const valueOf = (term) => evaluate(term, (name) => store.get(name).value);
    const boxOf = (term) => store.get(term) ?? { value: valueOf(term) };
    const [first, second, third] = operands;

    switch (keyword) {
      case "set":
        return void store.set(first, boxOf(second));
      case "load":
        return void store.set(first, this.#load(boxOf(second), third));
      case "store":
        return void this.#cellAt(boxOf(first)).fields.set(second, boxOf(third));
      case "new": {
        const pointer = { value: `new${this.#allocated++}` };
        this.#cells.set(pointer.value, { pointer, fields: new Map() });
        return void store.set(first, pointer);
      }
      case "free":
        this.#cellAt(boxOf(first)).isFreed = true;
        return false;
      case "assert":
        if (!valueOf(first)) throw FAULT;
        return false;
      case "if":
        return this.#run(valueOf(first) ? second : (third ?? []), store);
      case "while":
        while (valueOf(first)) if (this.#run(operands.slice(1), store)) return true;
        return false;
      case "call": {
        const results = this.call(second, operands.slice(2).map(boxOf));
        return void first.forEach((target, at) => store.set(target, results[at]));
      }
      case "return":
        return true;
      default:
        throw new Error(`${keyword} is not a statement`);
    }
  }
}

/**
 * All runs that touch at most so many cells, and each through one pointer of the initial heap. Runs on
 * lists that merge or on graphs are left out: they may be safe, but no tree-like predicate has them.
 */
export function runsOf(program, name, mostCells) {
  const runs = [];
  const pending = [[]];

  while (pending.length > 0) {
    const choices = pending.pop();
    let position = 0;
    const run = new Run(program, mostCells, (options) => {
      if (position === choices.length) {
        for (let other = 1; other < options.length; other++) pending.push([...choices, other]);
        choices.push(0);
      }
      return options[choices[position++]];
    });

    const operands = program.procedures.get(name).parameters.map(([, sort]) => run.arbitrary(sort));
    const input = { operands: operands.map(({ value }) => value), heap: run.initial };
    try {
      run.call(name, operands);
      runs.push({ ...input, isSafe: true });
    } catch (end) {
      if (end === FAULT) runs.push({ ...input, isSafe: false });
      else if (end !== SHARING && end !== TOO_LARGE) throw end;
    }
  }
  return runs;
}
