// Damages the project's scripts at random. Whatever comes of it, every response is an ordinary error
// with a place, and a command that follows the damage is still answered.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandsIn } from "../../src/cli/input.js";
import { INDEXED_OPERATORS, OPERATORS, SORTS } from "../../src/elaborate/builtins.js";
import { DIALECT_OPERATORS } from "../../src/elaborate/theories/dialect/rules.js";
import { printSExpression, readSExpressions } from "../../src/logic/s-expression.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { DECLARATIONS } from "../elaborate/script.js";
import { Random, seeds } from "../support/random.js";
import { SAMPLES } from "../support/samples.js";
import { sharedBackend } from "../support/scripts.js";

const MUTANTS_OF_SEED = 100;

const OTHER_THEORIES = `${DECLARATIONS}
  (define-sort Pair (U) (Array U U)) (define-fun h ((i Int)) Real (select M i))
  (declare-datatypes (U) ((Old stop (go (item U) (rest Old)))))
  (assert (! (match l ((none (in m A)) ((cons i j) (let ((k (h i))) ((_ is none) j))))) :named n))
  (assert (= ((_ extract 3 0) w) (_ bv1 4) (select (lambda ((i Int)) #xf) -1)))
  (assert (forall ((i Int)) (! (> (f i) (str.len s) (seq.len v)) :pattern ((f i)) :weight 2)))
  (assert (fp.lt g ((_ to_fp 8 24) RNE r) (fp.add RTZ g g) (_ +zero 8 24)))
  (assert (str.in_re s ((_ re.loop 1 2) (str.to_re "a\\u{41}"))))
  (get-value (w g s v M l A S m (as @Loc_0 Loc) ((as const (Array Int Real)) 1.5)))`;

const SCRIPTS = [
  ...readdirSync("smtlib-tests", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".smt2"))
    .sort()
    .map((name) => readFileSync(`smtlib-tests/${name}`, "utf8")),
  ...Object.values(SAMPLES).map(({ script }) => script),
  ...Array(10).fill(OTHER_THEORIES),
];

const WORDS = [
  ...[OPERATORS, INDEXED_OPERATORS, DIALECT_OPERATORS, SORTS].flatMap((table) => [...table.keys()]),
  ..."_ as ! let par match lambda exists Space :named :pattern __proto__ constructor".split(" "),
  ...'0 1 -1 0.0 4294967295 99999999999999999999 #b0 #x 1e9 || "" "\\u{d800}"'.split(" "),
];
const BYTES = [...Buffer.from('()"|;:#\\ \r\n\0'), 0xff, 0xc3, 0xf0];

function listsIn(list) {
  return [list, ...list.filter(Array.isArray).flatMap(listsIn)];
}

/** Keeps the parentheses matched, so the damage reaches the elaborator. */
function mutateTree(script, random) {
  const commands = readSExpressions(script);
  const lists = listsIn(commands);
  const borrow = () => structuredClone(random.pick(random.pick(lists.slice(1))) ?? []);
  const word = () => random.pick(WORDS);

  for (let edits = random.integer(1, 8); edits > 0; edits--) {
    const list = random.pick(lists);
    const index = random.integer(0, Math.max(0, list.length - 1));
    const old = list[index] ?? [];

    const replacement = random.pick([
      () => [],
      () => [word()],
      () => [borrow()],
      () => [old, borrow()],
      () => [[word(), old, ...random.several(0, 2, borrow)]],
      () => [[["_", word(), ...random.several(1, 2, word)], old]],
      () => [["as", old, borrow()]],
    ])();
    list.splice(index, 1, ...replacement);
  }
  return commands.map(printSExpression).join("\n");
}

/** The first two bytes stay, since they tell the encoding. */
function mutateBytes(script, random) {
  const bytes = [...Buffer.from(script)];

  for (let edits = random.integer(1, 4); edits > 0; edits--) {
    const inserted = random.several(0, 2, () => random.pick([...BYTES, random.integer(0, 255)]));
    bytes.splice(random.integer(2, bytes.length), random.pick([0, 1, 1, 30]), ...inserted);
  }
  return Buffer.from(bytes);
}

/** What closes all that the text leaves open, by a scan that shares nothing with the reader. */
function closerOf(text) {
  let depth = 0;
  let awaited;

  for (const character of text) {
    if (awaited !== undefined) awaited = character === awaited ? undefined : awaited;
    else if (character === ";") awaited = "\n";
    else if (character === "(") depth++;
    else if (depth > 0 && character === ")") depth--;
    else if (depth > 0 && '"|'.includes(character)) awaited = character;
  }
  return `${awaited ?? ""} ${")".repeat(depth)}\n`;
}

function* inPieces(bytes, random) {
  for (let from = 0; from < bytes.length;) {
    yield bytes.subarray(from, (from += random.integer(1, 400)));
  }
}

test.each(seeds(8))("mutated scripts (seed %i)", async (seed) => {
  const random = new Random(seed);

  for (let count = 0; count < MUTANTS_OF_SEED; count++) {
    const tree = `  ${mutateTree(random.pick(SCRIPTS), random)}`;
    const bytes = random.chance(0.3) ? mutateBytes(tree, random) : Buffer.from(tree);
    const text = `${bytes.toString("latin1")} `.replace(/\r\n?/g, "\n");
    const closer = closerOf(text);
    const input = Buffer.concat([bytes, Buffer.from(` ${closer}(last)`)]);

    // In competition mode every command is elaborated and every query built, but none is solved.
    const host = { backend: sharedBackend(), open() {}, write() {} };
    const session = new Session({ ...DEFAULT_OPTIONS, slComp: true }, host);
    const errors = [];
    for await (const source of commandsIn(inPieces(input, random))) {
      errors.push((await session.execute(source)) ?? []);
    }

    const line = (text + closer).split("\n").length;
    const faults = errors.flat().filter((error) => {
      const isOrdinary = /^\(error "line \d+ column \d+: (?:[^"\p{Cc}]|"")+"\)$/u.test(error);
      return !isOrdinary || /internal fault|undefined|\[object|too deeply/.test(error);
    });
    expect(faults, text).toEqual([]);
    expect(errors.at(-1), text).toContain(`line ${line} column 2: unknown command last`);
  }
});
