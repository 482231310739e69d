import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { Scheduler, UNFINISHED } from "../../src/logic/scheduler.js";
import { charge } from "../../src/logic/work-clock.js";

function stepping(name, milliseconds, steps, log, result?) {
  const run = async () => {
    charge(1000 * milliseconds);
    log.push(name);
    return --steps > 0 ? UNFINISHED : result;
  };
  return { name, run };
}

test("the search that has done the least work has the next turn", async () => {
  const log = [];
  const scheduler = new Scheduler();
  scheduler.add(stepping("slow", 25, 2, log));
  scheduler.add(stepping("quick", 10, 5, log, "found"));

  expect(await scheduler.run(Budget.unlimited())).toBe("found");
  expect(log.join(" ")).toBe("slow quick quick quick slow quick quick");
});

test("an endless search is stopped at the end of its turn", async () => {
  const scheduler = new Scheduler();
  const run = async (turn) => {
    for (;;) turn.check();
  };
  scheduler.add({ name: "endless", turnLength: () => 1, run });
  scheduler.add(stepping("other", 2, 3, [], "found"));

  expect(await scheduler.run(Budget.unlimited())).toBe("found");
});

test("a pause gives the others their share of the caller's work", async () => {
  const log = [];
  const scheduler = new Scheduler();
  scheduler.add(stepping("other", 10, 100, log));

  charge(70_000);
  await scheduler.catchUp((own) => own / 2, Budget.unlimited());
  expect(log).toHaveLength(4);
});
