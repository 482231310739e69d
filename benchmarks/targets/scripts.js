// The generated scripts that sessions and reading are timed on. Each is the same in every run.

/** A linear congruential generator of numbers below a bound. */
function seededRandom() {
  let state = 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

function constants(count, sort) {
  const declaration = (_, index) => `(declare-const x${index} ${sort})\n`;
  return Array.from({ length: count }, declaration).join("");
}

const LISTS = `(set-logic QF_SHLS)
(declare-sort Loc 0)
(declare-datatype Cell ((cell (next Loc))))
(declare-heap (Loc Cell))
(define-fun-rec ls ((from Loc) (to Loc)) Bool
  (or (and (= from to) (_ emp Loc Cell))
      (exists ((u Loc)) (and (distinct from to) (sep (pto from (cell u)) (ls u to))))))
`;

/**
 * A chain of two to five cells and segments against two segments. The entailment holds if the chain
 * ends in nil, and seldom otherwise.
 */
export function entailments(count) {
  const random = seededRandom();
  const pool = 40;

  const checks = Array.from({ length: count }, () => {
    const [length, first, stride] = [2 + random(4), random(pool), 1 + random(7)];
    const stops = Array.from({ length: length + 1 }, (_, at) => `x${(first + at * stride) % pool}`);
    if (random(2) === 0) stops[length] = "(as nil Loc)";

    const links = stops.slice(1).map((to, at) => {
      return random(2) === 0 ? `(ls ${stops[at]} ${to})` : `(pto ${stops[at]} (cell ${to}))`;
    });
    const goal = `(sep (ls ${stops[0]} ${stops[1]}) (ls ${stops[1]} ${stops[length]}))`;

    return `(push 1)
(assert (and (distinct ${stops[0]} ${stops[1]}) (sep ${links.join(" ")})))
(assert (not ${goal}))
(check-sat)
(pop 1)
`;
  });
  return LISTS + constants(pool, "Loc") + checks.join("");
}

export function arithmeticChecks(count) {
  const random = seededRandom();
  const checks = Array.from({ length: count }, (_, index) => {
    const bound = random(2) === 0 ? `(- ${index + random(50)})` : random(50);
    return `(push 1)
(assert (and (< ${index} x0) (< ${bound} x1) (<= (+ x2 ${random(9)}) (* 2 x0))))
(check-sat)
(pop 1)
`;
  });
  return `(set-logic QF_LIA)\n${constants(3, "Int")}(assert (< (+ x0 x1) 5))\n${checks.join("")}`;
}

/** Clauses over integers with no check, as an assertion each or as one conjunction. */
export function longScript(bytes, isOneAssertion) {
  const random = seededRandom();
  const pool = 1000;
  const x = () => `x${random(pool)}`;
  const lines = [`(set-logic QF_LIA)\n${constants(pool, "Int")}`];

  if (isOneAssertion) lines.push("(assert (and");
  for (let size = lines[0].length; size < bytes; size += lines.at(-1).length + 1) {
    const clause = `(or (< (+ ${x()} ${random(1000)}) ${x()}) (= ${x()} (* 2 ${x()})))`;
    lines.push(isOneAssertion ? clause : `(assert ${clause})`);
  }
  if (isOneAssertion) lines.push("))");

  return `${lines.join("\n")}\n`;
}
