// The guesses are not trusted: whatever they say, no satisfiable query is refuted.
import { afterEach, expect, test, vi } from "vitest";
import { refuteByInstances } from "../../src/evidence/boolean/refutation.js";
import { refuteByLaws } from "../../src/evidence/collections/refutation.js";
import { InequalitySearch } from "../../src/evidence/guesses/inequalities.js";
import { Pairings } from "../../src/evidence/guesses/pairings.js";
import { GUESS } from "../../src/evidence/guesses/splits.js";
import { Budget } from "../../src/logic/budget.js";
import { integer, TRUE } from "../../src/logic/values.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

afterEach(() => void vi.restoreAllMocks());

const decide = (formulas, budget) => sharedBackend().check(formulas, budget);
const refutes = (procedure, script) => procedure(queryOf(script), decide, Budget.unlimited());
const HEAP = "(declare-heap (Int Int))";
const cellAt = (address) => ({ guard: TRUE, address: integer(address), content: integer(0) });

test.each([[[0, 1]], [[0, 1, 7]], [[0, 1, 1]], [[0, 1, -1]]])("parts go to %j", async (owners) => {
  const lie = vi.spyOn(Pairings.prototype, "guess").mockReturnValue(owners);
  const script = `${HEAP} (assert (sep (pto 1 0) (pto 2 0) (pto 3 0)))
    (assert (not (sep (pto 1 0) (pto 2 0))))`;
  expect(await refutes(refuteByInstances, script)).toBe(false);
  expect(lie).toHaveBeenCalled();
});

test.each([0, 1, 2, -1])("operand %i takes what a split leaves", async (taker) => {
  const lie = vi.spyOn(GUESS, "splits").mockReturnValue([
    { taker, guesses: [[cellAt(1)], [cellAt(1)]] },
    { taker, guesses: [] },
  ]);
  const script = `${HEAP} (assert (pto 1 0)) (assert (not (sep (pto 1 0) (pto 1 0))))
    (assert (not (sep sep.emp sep.emp)))`;
  expect(await refutes(refuteByInstances, script)).toBe(false);
  expect(lie).toHaveBeenCalled();
});

test("an extension is used only as far as its cells are named", async () => {
  const lie = vi.spyOn(GUESS, "extensions").mockReturnValue([[cellAt(9)], [cellAt(1), cellAt(9)]]);
  const script = `${HEAP} (assert sep.emp) (assert (wand (not sep.emp) (not sep.emp)))
    (assert (wand (pto 1 0) (pto 1 0)))`;
  expect(await refutes(refuteByInstances, script)).toBe(false);
  expect(lie).toHaveBeenCalled();
});

test("an inequality is used only if it is proved", async () => {
  const script = `(declare-const S (Set Int)) (declare-const T (Set Int))
    (assert (< (set.card S) (set.card T)))`;

  const lie = vi
    .spyOn(InequalitySearch.prototype, "against")
    .mockResolvedValue({ remainder: 0, guards: [], weights: [1n, -1n] });
  expect(await refutes(refuteByLaws, script)).toBe(false);
  expect(lie).toHaveBeenCalled();
});
