// A worker with faulty plugins, to test the fuzzer. PLANTED lists the plugins that it runs.
import { subterms } from "../../src/logic/traversal.js";
import { outsideFragment, REFUTED, satisfiable } from "../../src/logic/verdict.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { serve } from "./judge.js";

const FAULTS = {
  refuter: () => REFUTED,
  satisfier: () => satisfiable({ constants: new Map(), functions: new Map(), heap: [] }),
  thrower() {
    throw new Error("planted");
  },
  spinner() {
    for (;;);
  },
  hoarder() {
    for (const hoard = []; ;) hoard.push(new Array(100_000).fill(0.5));
  },
};

/** Each shows only on a query with a cell. */
const planted = Object.entries(FAULTS).map(([name, fault]) => {
  const solve = async ({ assertions }) => {
    const hasCell = subterms(assertions).some(({ operator }) => operator === "pto");
    return hasCell ? fault() : outsideFragment("it has no cell");
  };
  return { name, needs: 0, refuses: 0, load: async () => ({ solve }) };
});

const names = process.env.PLANTED.split(" ");
await serve([...PLUGINS, ...planted].filter(({ name }) => names.includes(name)));
