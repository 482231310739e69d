// The families whose scripts are dialogues with a session.
import * as abstract from "../../abstract/entailments.js";
import * as automata from "../../automata/generator.js";
import * as containers from "../../interpolants/container-pairs.js";
import * as pairs from "../../interpolants/random-pairs.js";
import { randomLoan, randomSides, randomState } from "../../queries/problems.js";
import { LISTS } from "../../queries/vocabulary.js";
import * as shares from "../../shares/entailments.js";
import { denial } from "../../shares/preambles.js";
import type { Random } from "../../support/random.js";
import { HEAP } from "../../synthesis/client.js";
import { randomContract, randomProcedure } from "../../synthesis/procedures.js";
import { mutate } from "../mutate.js";
import { entailmentOf, USES } from "./entailments.js";
import type { DialogueFamily } from "./judge.js";
import { printAll, read } from "./syntax.js";
import { writtenQuestion } from "./written.js";

const SMALL = { locations: 3, integers: [0, 1, 2], cells: 2 };
const ADDRESSES = { locations: 3, integers: [0, 1, 2, 3], cells: 3 };
const SHORT_WORDS = automata.wordsUpTo(3);

const anySeed = (random: Random) => random.integer(0, 2 ** 30);

/** For each kind of atom, the plugin's family that has entailments with it. */
const ATOMS = {
  lists: ["noll/lists", { locations: 4, cells: 3 }],
  predicates: ["induction/shapes", SMALL],
  sizes: ["induction/sizes", SMALL],
  addresses: ["addresses/lists", SMALL],
  overlays: ["induction/overlays", SMALL],
  "2014": ["fusion/2014", SMALL],
  blocks: ["blocks/heap-lists", ADDRESSES],
  arenas: ["views/arenas"],
  ranges: ["ranges/integers", ADDRESSES],
  words: ["short-ranges/words", { locations: 0, integers: [0, 1], cells: 3 }],
  shares: ["shares", SMALL],
  wands: ["induction/wands", SMALL],
  abstract: ["interpretations", SMALL, abstract.randomInstance],
  contents: ["induction/contents", SMALL],
};

function vocabulariesOf(plugins) {
  const drawn = Object.entries(ATOMS).map(([name, [family, bounds, meanings]]) => {
    return [name, { generate: (random) => plugins[family].draw(random).script, bounds, meanings }];
  });

  const states = (random) => denial(LISTS, randomState(random), randomState(random));
  const fractions = (random) => {
    return denial(...random.pick([...shares.VALID, ...shares.INVALID]).slice(1));
  };
  return [
    ...drawn,
    ["states", { generate: states, bounds: SMALL }],
    ["fractions", { generate: fractions }],
  ];
}

function familyOf(use, { generate, ...oracle }): DialogueFamily {
  const drawDialogue = (random) => {
    const script = generate(random);
    const entailment = entailmentOf(random.chance(0.25) ? mutate(script, random) : script);
    return { script: printAll([...entailment.declarations, ...use(random, entailment)]) };
  };
  return { drawDialogue, ...oracle };
}

function overLists(commands: (random: Random) => string): DialogueFamily {
  return { drawDialogue: (random) => ({ script: LISTS + commands(random) }), bounds: SMALL };
}

function interpolation(declarations: string, left: string, right: string, random: Random) {
  if (random.chance(0.6)) {
    const commands = `(get-interpolant I (not ${right})) (get-interpolant-next)`;
    return { script: `${declarations} (assert ${left}) ${commands}` };
  }

  const [first] = read(left);
  const facts = first[0] === "and" ? first.slice(1) : [first];
  const cut = random.integer(0, facts.length);
  const parts = [facts.slice(0, cut), facts.slice(cut), read(right)].map((part, at) => {
    return ["assert", ["!", ["and", "true", ...part], ":named", `part${at}`]];
  });
  return { script: `${declarations} ${printAll(parts)} (get-interpolants part0 part1 part2)` };
}

const interpolantFamilies = [
  ...Object.entries(pairs.THEORIES).map(([name, theory]) => {
    const drawDialogue = async (random) => {
      const pair = await pairs.randomPair(theory, anySeed(random), { timeout: 1000 });
      return interpolation(pair.declarations, pair.left, pair.right, random);
    };
    return [name, { drawDialogue }];
  }),
  ...Object.entries(containers.THEORIES).map(([name, theory]) => {
    const drawDialogue = async (random) => {
      const sides = await containers.pairOf(theory, anySeed(random));
      return interpolation(theory.declarations, ...sides, random);
    };
    return [name, { drawDialogue, bounds: name === "strings" ? undefined : SMALL }];
  }),
];

function drawEmptiness(random: Random) {
  const defined = ["A", "B"].map((name) => automata.randomAutomaton(random, name));
  const { text, accepts } = automata.randomLanguage(random, defined, random.integer(0, 2));

  const expected = ({ response, details }) => {
    if (response === "empty")
      return [{ fault: "there is a word", holds: !SHORT_WORDS.some(accepts) }];

    const word = details["get-word"];
    return word ? [{ fault: "the word is rejected", holds: accepts(automata.readWord(word)) }] : [];
  };
  const definitions = defined.map(({ definition }) => definition).join("\n");
  return { script: `${definitions} (check-empty ${text})`, expected };
}

function drawProcedure(random: Random) {
  const { commands, wanted } = randomProcedure(random);
  const expected = ({ command, response }) => {
    if (command[0] !== "get-definitions" || response === "fail") return [];

    const unsatisfiable = read(
      `${HEAP} ${response} ${wanted} (assert (H x y)) (assert (not (W x y)))`,
    );
    return [{ fault: "the precondition admits a heap that is not freed", unsatisfiable }];
  };
  const unknown = "(declare-unknown H ((x Loc) (y Loc)) pre)";
  return { script: `${HEAP} ${unknown} ${commands.join("\n")} (get-definitions)`, expected };
}

const COMMANDS: Record<string, DialogueFamily> = {
  "frames/segments": overLists((random) => {
    const { left, right } = randomSides(random);
    return `(get-frame F ${left} (exists ((u Loc)) ${right})) (get-frame-next)`;
  }),
  "borrows/cases": overLists((random) => {
    const { left, right } = randomLoan(random);
    return `(get-frame F ${left} (exists ((u Loc)) ${right}))`;
  }),
  "synthesis/procedures": { drawDialogue: drawProcedure, bounds: SMALL },
  "synthesis/contracts": overLists(randomContract),
  written: { drawDialogue: writtenQuestion },
  automata: { drawDialogue: drawEmptiness },
};

/** The scripts of a plugin's families under `--certify`. */
function certified(families): DialogueFamily {
  const drawDialogue = (random) => {
    const { draw } = random.pick(families);
    const { script, expected: truth } = draw(random);
    if (random.chance(0.2)) return { script: `${mutate(script, random)} (check-sat)` };

    const expected = ({ response }) => {
      if (response === "unknown" || truth === undefined) return [];
      return [{ fault: "the oracle disagrees", holds: (truth() ?? response) === response }];
    };
    return { script: `${script} (check-sat)`, expected };
  };
  const bounds = families.find((family) => family.bounds)?.bounds;
  return { drawDialogue, options: { certify: true }, bounds };
}

function certifiedUse(use, plugins): DialogueFamily {
  const families = vocabulariesOf(plugins).map(([, vocabulary]) => familyOf(use, vocabulary));
  const drawDialogue = (random) => random.pick(families).drawDialogue(random);
  return { drawDialogue, options: { certify: true }, bounds: SMALL };
}

/** `plugins` has the plugins' families by name, and `byPlugin` has them in groups. */
export function dialogueFamilies(plugins, byPlugin): Record<string, DialogueFamily> {
  const uses = Object.entries(USES).flatMap(([command, use]) => {
    return vocabulariesOf(plugins).map(([name, one]) => [`${command}/${name}`, familyOf(use, one)]);
  });
  const commands = [
    ...uses,
    ...Object.entries(COMMANDS),
    ...interpolantFamilies.map(([name, one]) => [`interpolants/${name.replaceAll(" ", "-")}`, one]),
  ];

  return Object.fromEntries([
    ...commands.map(([name, family]) => [`commands/${name}`, family]),
    ...Object.entries(USES).map(([command, use]) => [
      `certify/commands/${command}`,
      certifiedUse(use, plugins),
    ]),
    ["certify/written", { drawDialogue: writtenQuestion, options: { certify: true } }],
    ...[...byPlugin].map(([plugin, families]) => [`certify/${plugin}`, certified(families)]),
  ]);
}
