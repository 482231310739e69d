// A script that arrives at once must get the responses that it gets a command at a time.
import { describe, expect, test } from "vitest";
import { commandsIn } from "../../src/cli/input.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { availableBackends } from "../support/backends.js";
import { Random, seeds } from "../support/random.js";
import { sharedBackend } from "../support/scripts.js";

const PRELUDE = ["(declare-const x Int)", "(declare-const y Int)", "(assert (< 0 x 9))"];

const INTERRUPTIONS = [
  ['(echo "here")'],
  ["(assert missing)"],
  ["(pop 99)"],
  ["(get-value (x))"],
  ["(get-info :evidence)"],
  ["(check-sat-assuming ((= x 4)))", "(get-value (x))"],
  ["(check-sat-assuming ((= x 5)))", "(assert missing)", "(get-value (x))"],
  ["(check-sat-assuming ((set.member x (set.singleton 20))))"],
  ["(set-option :print-success true)", "(check-sat)", "(set-option :print-success false)"],
  ["(reset)", ...PRELUDE],
];

const framed = (formula) => ["(push 1)", `(assert ${formula})`, "(check-sat)", "(pop 1)"];

function easyChecks(random: Random, count: number) {
  return Array.from({ length: count }, () => {
    return framed(`(< ${random.pick([2, 5, 7, 8, 11])} y x)`);
  }).flat();
}

function pigeonhole(holes: number) {
  const pigeons = Array.from({ length: holes + 1 }, (_, index) => `p${index}`);
  const bounds = pigeons.map((pigeon) => `(<= 1 ${pigeon} ${holes})`);
  const apart = pigeons.flatMap((first, index) => {
    return pigeons
      .slice(index + 1)
      .map((second) => `(or (< ${first} ${second}) (> ${first} ${second}))`);
  });
  const declarations = pigeons.map((pigeon) => `(declare-const ${pigeon} Int)`);
  return [...declarations, ...framed(`(and ${[...bounds, ...apart].join(" ")})`)];
}

describe.each(availableBackends())("with %s", (choice) => {
  async function run(chunks: string[], timeout = 30_000) {
    const shared = sharedBackend(choice);
    const printed: string[] = [];
    let batched = 0;

    const tryAll = (queries, ...rest) => {
      batched += queries.length;
      return shared.tryAll(queries, ...rest);
    };
    const write = (channel, line) => channel === "stdout" && printed.push(line);
    const host = { backend: { ...shared, tryAll }, open() {}, write };

    const session = new Session({ ...DEFAULT_OPTIONS, timeout }, host);
    await session.run(commandsIn(chunks.map((chunk) => Buffer.from(`${chunk}\n`))));
    return { printed, batched };
  }

  test.each(seeds(1))("batches change no response (seed %i)", async (seed) => {
    const random = new Random(seed);
    const commands = [...PRELUDE, ...easyChecks(random, 200)];
    for (const interruption of INTERRUPTIONS) {
      commands.push(...easyChecks(random, random.pick([1, 2, 3, 70])), ...interruption);
    }
    commands.push(...easyChecks(random, 5), "(exit)", "(check-sat)");

    const [oneByOne, atOnce] = [await run(commands), await run([commands.join("\n")])];
    expect(atOnce.printed).toEqual(oneByOne.printed);
    expect(oneByOne.batched).toBe(0);
    expect(atOnce.batched).toBeGreaterThan(0);
  });

  test("a hard check in a batch costs only its own answer", async () => {
    const easy = easyChecks(new Random(1), 150);
    const expected = (await run([...PRELUDE, ...easy])).printed;

    const script = [...PRELUDE, ...easy, ...pigeonhole(14), ...easy].join("\n");
    const { printed } = await run([script], 4000);
    expect(printed).toEqual([...expected, "unknown", ...expected]);
  });
});

test("a check before any assertion on a heap starts no backend", async () => {
  const printed: string[] = [];
  const host = { backend: { reset() {} }, open() {}, write: (_, line) => printed.push(line) };
  const script = "(declare-heap (Int Int)) (declare-const x Int) (check-sat) (get-value (x))";

  await new Session(DEFAULT_OPTIONS, host).run(commandsIn([Buffer.from(script)]));
  expect(printed).toEqual(["sat", "((x 0))"]);
});
