// Scripts whose answers follow from arithmetic.
import { PRELUDE } from "./random-systems.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** `name.r` is a list in one layer whose cells are S, and whose length is r modulo the modulus. */
export function residueLists(name, modulus) {
  const signatures = range(modulus).map(
    (residue) => `(${name}.${residue} ((x Loc) (S (Set Loc))) Bool)`,
  );
  const bodies = range(modulus).map((residue) => {
    const empty = `(and (= x (as nil Loc)) (= S (as set.empty (Set Loc))) sep.emp)`;
    const rest = `(${name}.${(residue + modulus - 1) % modulus} y T)`;
    const step = `(exists ((y Loc) (T (Set Loc))) (and (= S (set.insert x T)) (sep (pto x (${name} y)) ${rest})))`;
    return residue === 0 ? `(or ${empty} ${step})` : step;
  });
  return `(define-funs-rec (${signatures.join(" ")}) (${bodies.join(" ")}))`;
}

/** Holds of a binary counter's value if it can be reached from zero, which takes 2^bits decorations. */
export function binaryCounter(bits, skipsTopBit = false) {
  const [xs, ys] = ["x", "y"].map((name) => range(bits).map((bit) => name + bit));
  const declare = (names) => names.map((name) => `(${name} Loc)`).join(" ");
  const isSet = (name) => `(distinct ${name} (as nil Loc))`;
  const isClear = (name) => `(= ${name} (as nil Loc))`;

  const steps = range(skipsTopBit ? bits - 1 : bits).map((carry) => {
    const facts = range(bits).map((bit) => {
      if (bit > carry) return `(= x${bit} y${bit})`;
      return bit < carry
        ? `${isSet(ys[bit])} ${isClear(xs[bit])}`
        : `${isClear(ys[bit])} ${isSet(xs[bit])}`;
    });
    return `(exists (${declare(ys)}) (and ${facts.join(" ")} (reached ${ys.join(" ")})))`;
  });

  return `${PRELUDE}
    (define-fun-rec reached (${declare(xs)}) Bool
      (or (and ${xs.map(isClear).join(" ")} sep.emp) ${steps.join(" ")}))
    (assert ${isSet("a")})
    (assert (reached ${xs.map(() => "a").join(" ")}))`;
}
