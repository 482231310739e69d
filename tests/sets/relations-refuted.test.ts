// The second procedure on relations and members, against their values computed by brute force.
import { expect, test } from "vitest";
import { refuteByLaws } from "../../src/evidence/collections/refutation.js";
import { Budget } from "../../src/logic/budget.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

const POINTS = [0, 1, 2];
const rowsOf = (width) => {
  return width === 0 ? [[]] : rowsOf(width - 1).flatMap((row) => POINTS.map((at) => [...row, at]));
};
const has = (rows, row) => rows.some((other) => String(other) === String(row));
const tuple = (row) => `(tuple ${row.join(" ")})`;
const sortOf = (width) => `(Tuple${" Int".repeat(width)})`;
const firstOf = (name) => `((_ tuple.select 0) ${name})`;

function join(left, right) {
  return left.flatMap((front) => {
    const matches = right.filter((back) => back[0] === front.at(-1));
    return matches.map((back) => [...front.slice(0, -1), ...back.slice(1)]);
  });
}

/** A term over relations of this width, and its rows. */
function relation(random, width, depth) {
  if (depth === 0) {
    const rows = rowsOf(width).filter(() => random.chance(0.7 / width ** 2));
    const empty = `(as set.empty (Set ${sortOf(width)}))`;
    return [rows.length > 0 ? `(set.insert ${rows.map(tuple).join(" ")} ${empty})` : empty, rows];
  }

  const apply = (operator, widths, meaning) => () => {
    const parts = widths.map((part) => relation(random, part, random.integer(0, depth - 1)));
    const text = `(${operator} ${parts.map(([term]) => term).join(" ")})`;
    return [text, meaning(...parts.map(([, rows]) => rows))];
  };
  const lambda = (from, body) => `(lambda ((t ${sortOf(from)})) ${body})`;
  const front = random.integer(Math.max(1, width - 1), Math.min(3, width + 1));

  const options = [
    apply("rel.transpose", [width], (rows) => rows.map((row) => row.toReversed())),
    apply("rel.join", [front, width + 2 - front], join),
    apply("set.minus", [width, width], (one, other) => one.filter((row) => !has(other, row))),
    apply(`set.filter ${lambda(width, `(> ${firstOf("t")} 0)`)}`, [width], (rows) => {
      return rows.filter(([first]) => first > 0);
    }),
    width === 1 &&
      apply(`set.map ${lambda(2, `(tuple ${firstOf("t")})`)}`, [2], (rows) => {
        return rows.map(([first]) => [first]);
      }),
    width > 1 &&
      apply("rel.product", [1, width - 1], (one, other) => {
        return one.flatMap((row) => other.map((rest) => [...row, ...rest]));
      }),
    width === 2 && apply("rel.iden", [1], (rows) => rows.map(([at]) => [at, at])),
    width === 2 &&
      apply("rel.tclosure", [2], (rows) => {
        return [...rows, ...join(rows, rows), ...join(rows, join(rows, rows))];
      }),
  ];
  return random.pick(options.filter(Boolean))();
}

function refutes(formula) {
  const decide = (formulas, budget) => sharedBackend().check(formulas, budget);
  const query = queryOf(`(assert ${formula})`);
  return Budget.unlimited().turn(100, (turn) => refuteByLaws(query, decide, turn));
}

test(
  "true memberships are never refuted, and most false ones are",
  { timeout: 600_000 },
  async () => {
    const refuted = [];

    for (const seed of seeds(12)) {
      const random = new Random(seed);
      const width = random.integer(1, 3);
      const [term, rows] = relation(random, width, 2);
      const truths = rowsOf(width).map((row) => {
        const membership = `(set.member ${tuple(row)} ${term})`;
        return has(rows, row) ? membership : `(not ${membership})`;
      });

      expect(await refutes(`(and ${truths.join(" ")})`), term).not.toBe(true);
      refuted.push(await refutes(`(not (and ${truths.join(" ")}))`));
    }
    expect(refuted.filter(Boolean).length).toBeGreaterThan(0.7 * refuted.length);
  },
);
