// Random formulas with quantified members. Each piece is its text, and its meaning as a function.
import type { Random } from "../support/random.js";

export interface Flavour {
  family: "set" | "bag";
  hasCardinalities: boolean;
  /** Quantifiers nest, and look up other terms than their variable. */
  isWild?: boolean;
  /** The script confines all constants to what `hasSmallModel` tries. */
  isBounded?: boolean;
  /** It uses only what cvc5 1.0 reads. */
  isPortable?: boolean;
}

const MEMBERS = [0, 1, 2];
/** Beyond these, no atom of a body changes but for parity. */
const INTEGERS = Array.from({ length: 14 }, (_, index) => index - 5);

const piece = (text, meaning) => ({ text, meaning });
const apply = (name, parts, meaning) => {
  const text = `(${name} ${parts.map((part) => part.text).join(" ")})`;
  return piece(text, (values) => meaning(...parts.map((part) => part.meaning(values))));
};
const named = (name) => piece(name, (values) => values[name]);
const number = (value) => piece(String(value), () => value);

// A collection is the function that gives its counts.
const membersOf = (collection) => INTEGERS.filter((member) => collection(member) > 0);

class Generator {
  private variables = 0;

  constructor(
    private random: Random,
    private flavour: Flavour,
  ) {}

  formula(depth) {
    const { random, flavour } = this;
    const choices = [
      () => this.quantified([]),
      () => this.quantified([]),
      () => this.member(this.constant()),
      () => this.comparison(),
    ];
    if (flavour.hasCardinalities)
      choices.push(
        () => this.size(),
        () => this.size(),
      );
    return this.connected(depth, () => random.pick(choices)());
  }

  private connected(depth, atom) {
    if (depth === 0 || this.random.chance(0.35)) return atom();

    const part = () => this.connected(depth - 1, atom);
    return this.random.pick([
      () => apply("not", [part()], (one) => !one),
      () => apply("and", [part(), part()], (one, other) => one && other),
      () => apply("or", [part(), part()], (one, other) => one || other),
      () => apply("=>", [part(), part()], (one, other) => !one || other),
      () => apply("=", [part(), part()], (one, other) => one === other),
    ])();
  }

  private constant() {
    return this.random.chance(0.3) ? named("k") : number(this.random.integer(0, 3));
  }

  private collection(depth = 1) {
    const { random } = this;
    const isSet = this.flavour.family === "set";
    if (random.chance(0.2)) {
      const operands = isSet ? [this.constant()] : [this.constant(), number(1)];
      return apply(
        isSet ? "set.singleton" : "bag",
        operands,
        (only) => (member) => Number(member === only),
      );
    }
    if (depth === 0 || random.chance(0.6)) return named(random.pick(["A", "B"]));

    const pointwise = (name, combine) => {
      const parts = [this.collection(0), this.collection(depth - 1)];
      return apply(name, parts, (one, other) => (member) => combine(one(member), other(member)));
    };
    return random.pick([
      () => pointwise(isSet ? "set.union" : "bag.union_max", Math.max),
      () => pointwise(isSet ? "set.inter" : "bag.inter_min", Math.min),
      () =>
        pointwise(isSet ? "set.minus" : "bag.difference_subtract", (one, other) =>
          Math.max(0, one - other),
        ),
      () => {
        return apply(
          `${this.flavour.family}.filter`,
          [this.lambda(), this.collection(0)],
          (test, whole) => {
            return (member) => (test(member) ? whole(member) : 0);
          },
        );
      },
    ])();
  }

  private lambda() {
    const name = `x${this.variables++}`;
    const body = this.connected(1, () => this.property(named(name), []));
    return piece(`(lambda ((${name} Int)) ${body.text})`, (values) => {
      return (member) => body.meaning({ ...values, [name]: member });
    });
  }

  private member(element, collection = this.collection()) {
    return apply(
      `${this.flavour.family}.member`,
      [element, collection],
      (one, all) => all(one) > 0,
    );
  }

  private size() {
    const size = apply(`${this.flavour.family}.card`, [this.collection()], (all) => {
      return INTEGERS.reduce((total, member) => total + all(member), 0);
    });
    return this.compared(size, this.constant());
  }

  private compared(left, right) {
    return this.random.pick([
      () => apply("<", [left, right], (one, other) => one < other),
      () => apply("<=", [left, right], (one, other) => one <= other),
      () => apply(">", [left, right], (one, other) => one > other),
      () => apply("=", [left, right], (one, other) => one === other),
    ])();
  }

  private comparison() {
    const sides = [this.collection(), this.collection()];
    if (this.flavour.isPortable || this.random.chance(0.5)) {
      return apply("=", sides, (one, other) => INTEGERS.every((at) => one(at) === other(at)));
    }
    return apply("<", sides, (lower, upper) => {
      return membersOf(lower).every((low) => membersOf(upper).every((high) => low < high));
    });
  }

  private property(variable, outer) {
    if (this.random.chance(0.8))
      return this.compared(variable, this.random.pick([...outer, this.constant()]));
    return piece(`(= (mod ${variable.text} 2) 0)`, (values) => variable.meaning(values) % 2 === 0);
  }

  private atomOn(variable, outer) {
    const { random, flavour } = this;
    if (flavour.isWild && outer.length === 0 && random.chance(0.25))
      return this.quantified([variable]);
    if (flavour.isWild && random.chance(0.15)) {
      return this.member(apply("+", [variable, number(1)], (one, other) => one + other));
    }

    if (random.chance(0.6)) return this.property(variable, outer);
    if (flavour.family === "set" || random.chance(0.5)) return this.member(variable);

    const count = apply("bag.count", [variable, this.collection()], (one, all) => all(one));
    return this.compared(count, number(random.integer(0, 2)));
  }

  private quantified(outer) {
    const { random, flavour } = this;
    const isUniversal = random.chance(0.7);
    const some = (members, test) => (isUniversal ? members.every(test) : members.some(test));

    if (!flavour.isPortable && random.chance(0.15)) {
      const name = `${flavour.family}.${isUniversal ? "all" : "some"}`;
      return apply(name, [this.lambda(), this.collection()], (test, all) =>
        some(membersOf(all), test),
      );
    }

    const name = `x${this.variables++}`;
    let body = this.connected(2, () => this.atomOn(named(name), outer));
    if (flavour.isWild || random.chance(0.75)) {
      const parts = [this.member(named(name)), body];
      body = isUniversal
        ? apply("=>", parts, (guard, claim) => !guard || claim)
        : apply("and", parts, (guard, claim) => guard && claim);
    }

    return piece(
      `(${isUniversal ? "forall" : "exists"} ((${name} Int)) ${body.text})`,
      (values) => {
        return some(INTEGERS, (member) => body.meaning({ ...values, [name]: member }));
      },
    );
  }
}

function smallCollections(mostCopies) {
  let tables = [[]];
  while (tables[0].length < MEMBERS.length) {
    tables = tables.flatMap((table) =>
      [0, 1, 2].slice(0, mostCopies + 1).map((count) => [...table, count]),
    );
  }
  return tables.map((table) => (member) => table[member] ?? 0);
}

function limitsOf({ family }: Flavour) {
  const ofCollections = ["A", "B"].map((name) => {
    const copies = family === "bag" ? `(<= (bag.count x ${name}) 2)` : "true";
    return `(forall ((x Int)) (=> (${family}.member x ${name}) (and (<= 0 x 2) ${copies})))`;
  });
  return ["(<= 0 k 2)", ...ofCollections];
}

/** A script with no `check-sat`, and its answer where brute force can tell it. */
export function randomCase(random: Random, flavour: Flavour) {
  const generator = new Generator(random, flavour);
  const formulas = random.several(2, 4, () => generator.formula(1));
  const texts = [
    ...formulas.map(({ text }) => text),
    ...(flavour.isBounded ? limitsOf(flavour) : []),
  ];

  const sort = flavour.family === "set" ? "(Set Int)" : "(Bag Int)";
  const script = [
    `(declare-const A ${sort}) (declare-const B ${sort}) (declare-const k Int)`,
    ...texts.map((text) => `(assert ${text})`),
  ].join("\n");

  const expected = () => {
    const collections = smallCollections(flavour.family === "set" ? 1 : 2);
    const holds = (values) => formulas.every(({ meaning }) => meaning(values));
    const hasSmallModel = collections.some((A) => {
      return collections.some((B) => MEMBERS.some((k) => holds({ A, B, k })));
    });
    return hasSmallModel ? "sat" : flavour.isBounded ? "unsat" : undefined;
  };
  return { script, expected };
}

export const FLAVOURS: Record<string, Flavour> = {
  sets: { family: "set", hasCardinalities: false },
  "small-sets": { family: "set", hasCardinalities: false, isBounded: true },
  "counted-sets": { family: "set", hasCardinalities: true },
  "small-counted-sets": { family: "set", hasCardinalities: true, isBounded: true },
  "small-counted-bags": { family: "bag", hasCardinalities: true, isBounded: true },
  bags: { family: "bag", hasCardinalities: false },
  nested: { family: "set", hasCardinalities: true, isBounded: true, isWild: true },
};
