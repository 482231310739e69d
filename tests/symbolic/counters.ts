// Binary counters as predicates: a bit is 0 if it is nil. All parameters and operands are shuffled.
import type { Random } from "../support/random.js";

export interface Counter {
  bits: number;
  start: number;
  /** Added at each step. A step that overflows or underflows is not taken. */
  stride: number;
  target: number;
  /** The adder is a row of gates, or a predicate for each width that calls the next narrower. */
  style: "gates" | "nested";
  /** Each step allocates a cell of a list. */
  allocates?: boolean;
  /** Steps go by turns through two predicates, and the target must be met after an even number. */
  alternates?: boolean;
}

const NIL = "(as nil Loc)";

export function counterScript(counter: Counter, random: Random) {
  const { bits, start, stride, target, style, allocates, alternates } = counter;
  const orders = new Map();
  const permute = (name, items) => {
    if (!orders.has(name)) orders.set(name, random.shuffled([...items.keys()]));
    return orders.get(name).map((index) => items[index]);
  };

  const sorted = (names) => names.map((name) => `(${name} Loc)`).join(" ");
  const call = (name, operands) => `(${name} ${permute(name, operands).join(" ")})`;
  const join = (operator, parts) => `(${operator} ${random.shuffled(parts).join(" ")})`;
  const exists = (names, body) => `(exists (${sorted(random.shuffled(names))}) ${body})`;
  const definitions = [];
  const define = (name, parameters, body) => {
    definitions.push([`(${name} (${sorted(permute(name, parameters))}) Bool)`, body]);
  };

  const word = (letter, length = bits) => Array.from({ length }, (_, bit) => `${letter}${bit}`);
  const is = (name, value) => call(value & 1 ? "high" : "low", [name]);
  const holds = (names, value) => names.map((name, bit) => is(name, value >> bit));
  define("low", ["p"], `(and (= p ${NIL}) sep.emp)`);
  define("high", ["p"], `(and (distinct p ${NIL}) sep.emp)`);

  for (const digit of [0, 1]) {
    const rows = [0, 1, 2, 3].map((inputs) => {
      const total = (inputs & 1) + (inputs >> 1) + digit;
      return join("sep", holds(["a", "carry", "sum", "next"], inputs + 4 * total));
    });
    define(`add${digit}`, ["a", "carry", "sum", "next"], join("or", rows));
  }

  const [xs, ys, carries] = [word("x"), word("y"), word("c", bits + 1)];
  const gate = (bit) => {
    return call(`add${(stride >> bit) & 1}`, [xs[bit], carries[bit], ys[bit], carries[bit + 1]]);
  };
  const lastCarry = is(carries[bits], stride < 0 ? 1 : 0);
  const upper = (bit) => [carries[bit], ...xs.slice(bit), ...ys.slice(bit)];
  const rest = (bit) => (bit === bits ? lastCarry : call(`from${bit}`, upper(bit)));

  if (style === "gates") {
    const gates = join("sep", [...xs.map((_, bit) => gate(bit)), lastCarry]);
    define("from0", upper(0), exists(carries.slice(1), gates));
  } else {
    for (const bit of xs.keys()) {
      const body = join("sep", [gate(bit), rest(bit + 1)]);
      define(`from${bit}`, upper(bit), exists([carries[bit + 1]], body));
    }
  }

  const step = (previous) => {
    const cell = allocates ? ["(pto p q)"] : [];
    const parts = [is("c0", 0), rest(0), call(previous, ["q", ...xs]), ...cell];
    return exists(["q", "c0", ...xs], join("sep", parts));
  };
  const first = join("sep", [is("p", 0), ...holds(ys, start)]);
  define("reach", ["p", ...ys], join("or", [first, step(alternates ? "between" : "reach")]));
  if (alternates) define("between", ["p", ...ys], step("reach"));

  const shuffled = random.shuffled(definitions);
  return `(declare-sort Loc 0) (declare-heap (Loc Loc))
    (define-funs-rec (${shuffled.map(([head]) => head).join("\n")})
      (${shuffled.map(([, body]) => body).join("\n")}))
    ${["list", ...ys].map((name) => `(declare-const ${name} Loc)`).join(" ")}
    (assert ${join("sep", [call("reach", ["list", ...ys]), ...holds(ys, target)])})`;
}

/** The number of steps from the start to the target, by arithmetic, if it is reached. */
export function stepsOf({ start, stride, target, alternates }: Counter) {
  const steps = Math.abs((target - start) / stride);
  const isReached = start + steps * stride === target && steps % (alternates ? 2 : 1) === 0;
  return isReached ? steps : undefined;
}

export function randomCounter(random: Random): Counter {
  const bits = random.integer(3, 8);
  return {
    bits,
    start: random.integer(0, 2 ** bits - 1),
    target: random.integer(0, 2 ** bits - 1),
    stride: random.pick([1, 1, -1, -1, 2, -3]),
    style: random.pick(["gates", "nested"] as const),
    allocates: true,
    alternates: random.chance(0.3),
  };
}
