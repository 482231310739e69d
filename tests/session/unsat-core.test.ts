import { expect, test } from "vitest";
import { shrinkCore } from "../../src/session/unsat-core.js";
import { Random, seeds } from "../support/random.js";

test("a core is refuted, and no member can be dropped", async () => {
  for (const seed of seeds(200)) {
    const random = new Random(seed);
    const candidates = random.several(1, 20, (index) => index);
    const conflicts = random.several(1, 3, () =>
      random.several(0, 4, () => random.pick(candidates)),
    );
    const isRefuted = (kept) =>
      conflicts.some((conflict) => conflict.every((member) => kept.includes(member)));

    const core = await shrinkCore(candidates, async (kept) => isRefuted(kept));
    expect(isRefuted(core)).toBe(true);
    expect(core.filter((_, index) => isRefuted(core.toSpliced(index, 1)))).toEqual([]);
  }
});
