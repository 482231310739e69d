// Random predicates, and quantified clauses about their cells.
import type { Random } from "../support/random.js";

export const BOUNDS = { locations: 3 };

const NIL = "(as nil Loc)";

/** Lists and trees with any aliasing, or with `data`, lists with keys in any order. */
export class Generator {
  constructor(
    private random: Random,
    private data?: string,
    private hasOffsets = false,
  ) {}

  script() {
    const { random, data } = this;
    const keyed = (text) => (data ? text : "");
    const rules = random.several(1, 2, () => this.step());

    return `(declare-sort Loc 0)
      (declare-datatypes ((Cell 0))
        ((${data ? `(item (key ${data}) (rest Loc))` : "(node (next Loc)) (fork (left Loc) (right Loc))"})))
      (declare-heap (Loc Cell))
      (define-fun-rec p ((x Loc) (y Loc) ${keyed(`(i ${data}) (j ${data})`)}) Bool
        (or ${this.base()} ${rules.join(" ")}))
      (declare-const s Loc) (declare-const t Loc)
      ${keyed(`(declare-const m ${data}) (declare-const n ${data})`)}
      (assert ${this.left()})
      (assert ${random.chance(0.8) ? `(not ${this.clause()})` : this.assumption()})`;
  }

  private comparison(locations, keys) {
    const { random, data } = this;
    if (!data || random.chance(0.3)) {
      return `(${random.pick(["=", "distinct", "distinct"])} ${random.shuffled(locations).slice(0, 2).join(" ")})`;
    }
    const [one, other] = random.shuffled([...keys, ...(random.chance(0.2) ? ["1"] : [])]);
    const isShifted = this.hasOffsets && random.chance(0.5);
    const bound = isShifted
      ? `(${random.pick(["+", "-"])} ${other} ${random.integer(1, 2)})`
      : other;
    return `(${random.pick(["<", "<=", "<=", "=", "distinct"])} ${one} ${bound})`;
  }

  private content(locations, keys) {
    const { random, data } = this;
    const location = () => random.pick(locations);
    if (data) return `(item ${random.pick(keys)} ${location()})`;
    return random.chance(0.7) ? `(node ${location()})` : `(fork ${location()} ${location()})`;
  }

  private call(source, targets, keys) {
    const bounds = this.data ? this.random.shuffled(keys).slice(0, 2).join(" ") : "";
    return `(p ${source} ${this.random.pick(targets)} ${bounds})`;
  }

  private base() {
    const { random } = this;
    const guard = random.pick(["(= x y)", "(= x y)", `(= x ${NIL})`, "true"]);
    const extra = random.chance(0.3) ? this.comparison(["x", "y", NIL], ["i", "j"]) : "";
    const cell = `(pto x ${this.content(["y", NIL], ["i", "j"])})`;
    return random.chance(0.2) ? `(and ${extra} ${cell})` : `(and ${guard} ${extra} sep.emp)`;
  }

  private step() {
    const { random, data } = this;
    const keys = ["i", "j", "k"];
    const guards = random.several(0, 2, () => this.comparison(["x", "y", "u", NIL], keys));
    const atoms = [
      `(pto x ${this.content(["u", "u", "u", "v", "y"], ["k", "k", "i"])})`,
      data && random.chance(0.6) ? "(p u y k j)" : this.call("u", ["y", "y", "y", "x", "v"], keys),
      random.chance(0.2) ? this.call("v", ["y", NIL], keys) : "",
      random.chance(0.04) ? "true" : "",
    ];
    return `(exists ((u Loc) (v Loc) ${data ? `(k ${data})` : ""}) (and ${guards.join(" ")} (sep ${atoms.join(" ")})))`;
  }

  private left() {
    const { random } = this;
    const keys = ["m", "n"];
    const extras = [
      "",
      "",
      this.call("t", ["s", NIL], keys),
      `(pto t ${this.content(["s", NIL], keys)})`,
    ];
    return `(sep ${this.call("s", ["t", NIL], keys)} ${random.pick(extras)})`;
  }

  private pattern(addresses, locations, keys) {
    const cells = addresses.map((address) => `(pto ${address} ${this.content(locations, keys)})`);
    return `(sep ${cells.join(" ")} ${this.random.chance(0.9) ? "true" : ""})`;
  }

  private quantified(binder, locations, keys, body) {
    const declared = [
      ...locations.map((name) => `(${name} Loc)`),
      ...(this.data ? keys : []).map((name) => `(${name} ${this.data})`),
    ];
    return `(${binder} (${declared.join(" ")}) ${body})`;
  }

  private clause() {
    const { random } = this;
    const [locations, keys] = [
      ["a", "b", "b", "s", "t"],
      ["k", "l", "k", "l", "m"],
    ];
    const name = () => random.pick(locations);
    const literals = [
      () => this.comparison(["a", "b", "s", "t", NIL], ["k", "l", "m", "n"]),
      () => this.comparison(["a", "b", "s", "t", NIL], ["k", "l"]),
      () => `(exists ((w Cell)) (sep (pto ${name()} w) true))`,
      () => this.quantified("exists", ["e"], ["f"], this.pattern(["e"], [name(), "e"], ["f"])),
      () => this.pattern([name()], locations, keys),
      () =>
        this.quantified(
          "exists",
          ["e"],
          ["f"],
          `(sep (pto ${name()} ${this.content(["e"], ["f"])}) ${this.pattern(["e"], locations, ["f", "k"])})`,
        ),
    ];

    const premise = this.pattern(random.pick([["a"], ["a", "b"], ["a", "b"]]), locations, keys);
    const conclusion = random.several(0, 2, () => {
      const literal = random.pick(literals)();
      return random.chance(0.2) ? `(not ${literal})` : literal;
    });
    return this.quantified(
      "forall",
      ["a", "b"],
      ["k", "l"],
      `(=> ${premise} (or false ${conclusion.join(" ")}))`,
    );
  }

  /** A clause over one cell, which may be asserted, and a cell that must be there. */
  private assumption() {
    const premise = `(sep (pto a ${this.data ? "(item k b)" : "(node b)"}) true)`;
    const conclusion = this.comparison(["a", "b", "s", "t"], ["k", "m", "n"]);
    const clause = this.quantified("forall", ["a", "b"], ["k"], `(=> ${premise} ${conclusion})`);
    return `(and ${clause} ${this.pattern(["s"], ["s", "t", NIL], ["m", "n"])})`;
  }
}
