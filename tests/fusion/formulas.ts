// Random formulas over records of two fields.

export const PREAMBLE = `
  (declare-sort A 0) (declare-fun f () (Field A A)) (declare-fun g () (Field A Bool))
  (declare-const x A) (declare-const y A)
  (define-fun whole ((a A)) Space (pto a (sref (ref f a) (ref g true))))`;
export const BOUNDS = { locations: 3 };

function formula(random, depth) {
  const name = () => random.pick(["x", "y"]);
  if (depth === 0) {
    const record = `(pto ${name()} (sref (ref g ${random.chance(0.5)}) (ref f ${name()})))`;
    return random.pick([record, `(whole ${name()})`, `(pto ${name()} (ref f x))`, "emp", "junk"]);
  }

  const connective = random.pick(["ssep", "wsep", "or", "and", "not"]);
  const count = connective === "not" ? 1 : 2;
  return `(${connective} ${random.several(count, count, () => formula(random, depth - 1)).join(" ")})`;
}

export function randomAssertions(random) {
  const left = random.pick(["(whole x)", "(or (whole y) (pto x (ref f y)))", "(not emp)"]);
  return `(assert ${left}) (assert ${formula(random, random.integer(1, 2))})`;
}
