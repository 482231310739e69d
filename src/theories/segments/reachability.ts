/** Laws of reachability that the encoding implies, but that clause learning is slow to find. */
import type { Budget } from "../../logic/budget.js";
import { equal, implies, not, or } from "../../logic/builders.js";
import { BOOL } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { Segment } from "./fragment.js";

/** The laws are cubic in the number of ends. */
const MOST_ENDS = 20;

/** `paths` has, for each segment, the formula that says that its source reaches its target. */
export function reachabilityLaws(paths: ReadonlyMap<Segment, Term>, budget: Budget): Term[] {
  const ends = [...new Set([...paths.keys()].flatMap(({ source, target }) => [source, target]))];
  if (ends.length > MOST_ENDS) return [];

  const reaches = ends.map((from) =>
    ends.map((to): Term => (from === to ? TRUE : newVariable("reaches", BOOL))),
  );
  const laws = [...paths].map(([{ source, target }, holds]) => {
    return equal(reaches[ends.indexOf(source)][ends.indexOf(target)], holds);
  });

  for (const x of ends.keys()) {
    budget.check();
    for (const y of ends.keys()) {
      laws.push(implies(equal(ends[x], ends[y]), reaches[x][y]));

      // It is transitive, and since a cell has one successor, what x reaches is totally ordered.
      for (const z of ends.keys()) {
        laws.push(or([not(reaches[x][y]), not(reaches[y][z]), reaches[x][z]]));
        if (y < z)
          laws.push(or([not(reaches[x][y]), not(reaches[x][z]), reaches[y][z], reaches[z][y]]));
      }
    }
  }
  return laws;
}
