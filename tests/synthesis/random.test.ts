// The oracle looks for a heap on which an inferred precondition differs from the right one.
import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { definitions, HEAP } from "./client.js";
import { randomProcedure } from "./procedures.js";

const BOUNDS = { locations: 3, integers: [0], cells: 2 };

test("a precondition admits exactly the heaps that a procedure frees", async () => {
  for (const seed of seeds(6)) {
    const { commands, wanted } = randomProcedure(new Random(seed));
    const story = commands.join("\n");
    const text = await definitions(`${HEAP} (declare-unknown H ((x Loc) (y Loc)) pre)`, commands);

    const differs = "(assert (not (= (H x y) (W x y))))";
    expect(
      findModel(queryOf(HEAP + text + wanted + differs), BOUNDS),
      story + text,
    ).toBeUndefined();
  }
}, 300_000);
