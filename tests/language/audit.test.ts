// Holds each signature and meaning that slsmt copies against the solvers themselves. Closed terms are
// drawn from the elaborator's own tables, so a new operator is audited with no change here.
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { Declarations } from "../../src/backend/declarations.js";
import { Languages } from "../../src/backend/languages.js";
import { findProgram } from "../../src/backend/programs.js";
import { END_OF_REQUEST } from "../../src/backend/protocol.js";
import { INDEXED_OPERATORS, OPERATORS } from "../../src/elaborate/builtins.js";
import { Elaborator } from "../../src/elaborate/elaborator.js";
import { Environment } from "../../src/elaborate/environment.js";
import { InputError } from "../../src/logic/diagnostics.js";
import { Feature, hasFeature, OWN_THEORIES } from "../../src/logic/features.js";
import { printTerm } from "../../src/logic/printer.js";
import { printSExpression, readSExpressions } from "../../src/logic/s-expression.js";
import { BOOL, INT, REAL } from "../../src/logic/sorts.js";
import { subterms } from "../../src/logic/traversal.js";
import { isValue } from "../../src/logic/values.js";
import { Script } from "../elaborate/script.js";
import { availableBackends } from "../support/backends.js";
import { slsmt } from "../support/program.js";
import { Random, seeds } from "../support/random.js";

// prettier-ignore
const OPERANDS = {
  b: ["true", "false"],
  i: ["0", "1", "2", "3", "7", "(- 1)", "(- 2)", "(- 7)"],
  r: ["0.0", "0.5", "2.0", "(- 1.5)", "(/ 1.0 3.0)"],
  w: ["#b000", "#b001", "#b010", "#b011", "#b100", "#b101", "#b111"],
  s: ['""', '"a"', '"ab"', '"12"', '"abab"', '"\\u{d800}"', '"\\u{2ffff}b"'],
  l: ['(str.to_re "a")', '(re.* (str.to_re "ab"))', "re.allchar"],
  q: ["(as seq.empty (Seq Int))", "(seq.unit 1)", "(seq.++ (seq.unit 1) (seq.unit 2))"],
  m: ["RNE", "RTZ", "RTP"],
  f: ["(fp #b0 #b01111 #b1000000000)", "(fp #b1 #b10000 #b0100000000)", "(_ NaN 5 11)"],
  a: ["((as const (Array Int Int)) 1)", "(store ((as const (Array Int Int)) 0) 1 2)"],
};

/** A letter for each operand. */
const SHAPES =
  `b bb bbb i ii iii r rr rrr ir ri bii bir w ww www s ss sss si ssi sii sis l ll sl sls
  sli lii q qq qqq qi qii qqi qiq f ff fff mf mff mfff mr mi mw ai aii`.split(/\s+/);

const script = new Script();

function elaborated(text) {
  return unlessRefused(() => script.term(text));
}

function unlessRefused(build) {
  try {
    return build();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function isAudited(term) {
  return term !== undefined && !hasFeature(term, OWN_THEORIES | Feature.tuple);
}

const INDICES = [["2"], ["2", "1"], ["1", "2"], ["5", "11"]];

const HEADS = [
  ...[...OPERATORS].map(([name, rule]) => ({ name, rule, indices: [], head: name })),
  ...[...INDEXED_OPERATORS].flatMap(([name, rule]) => {
    return INDICES.map((indices) => ({
      name,
      rule,
      indices,
      head: `(_ ${name} ${indices.join(" ")})`,
    }));
  }),
];

function application(head, shape, pick) {
  return `(${head} ${[...shape].map((letter) => pick(OPERANDS[letter])).join(" ")})`;
}

const SAMPLES = SHAPES.map((shape) => [...shape].map((letter) => script.term(OPERANDS[letter][1])));

/** Each head with each shape that its rule takes. Most are refused, and need no stack trace. */
function acceptedUses() {
  const { stackTraceLimit } = Error;
  const environment = new Environment();
  Error.stackTraceLimit = 0;

  const uses = HEADS.flatMap(({ name, rule, indices, head }) => {
    const fits = (_, index) =>
      isAudited(
        unlessRefused(() => rule({ name, indices, operands: SAMPLES[index] }, environment)),
      );
    return SHAPES.filter(fits).map((shape) => ({ head, shape }));
  });
  Error.stackTraceLimit = stackTraceLimit;
  return uses;
}

const USES = acceptedUses();

/** The reader asks the backend about uses on which the solvers differ, as a session's does. */
function drawTerms(random, count, choice) {
  const reader = new Script();
  const languages = new Languages({ choice, megabytes: 1000 });
  reader.elaborator = new Elaborator(languages);

  const drawn = random.shuffled(USES).slice(0, count);
  const texts = drawn.map(({ head, shape }) => application(head, shape, (all) => random.pick(all)));
  return texts
    .map((text) => ({ text, term: unlessRefused(() => reader.term(text)) }))
    .filter(({ term }) => isAudited(term));
}

/** The solver's value of each text, or `undefined` where it refuses. cvc5 may end at a refusal. */
async function nativeValues(backend, texts) {
  if (texts.length === 0) return [];

  const { file, arguments: flags } = findProgram(backend, 1000);
  const questions = texts.map((text) => `(get-value (${text}))\n(echo "${END_OF_REQUEST}")\n`);
  const logic = backend === "cvc5" ? "(set-logic ALL)" : "";
  const input = `(set-option :produce-models true)${logic}(check-sat)\n${questions.join("")}`;
  const { stdout } = await execa(file, flags, { input, reject: false, timeout: 60_000 });

  const replies = stdout.replace(/^sat/, "").split(new RegExp(`"?${END_OF_REQUEST}"?`));
  const values = replies.slice(0, texts.length).map((reply) => {
    const [response] = readSExpressions(reply) ?? [];
    return typeof response?.[0] === "object" ? printSExpression(response[0][1]) : undefined;
  });
  return [...values, ...(await nativeValues(backend, texts.slice(values.length)))];
}

function dividesByZero(term) {
  return subterms([term]).some(({ operator, operands }) => {
    return (
      ["div", "mod", "/"].includes(operator) &&
      /^(\(to_real )?0(\.0)?\)?$/.test(printTerm(operands[1]))
    );
  });
}

/** cvc5 takes a process for each term that it refuses. */
const TERMS_OF_A_SEED = { z3: Infinity, embedded: Infinity, cvc5: 60 };

describe.each(availableBackends())("%s", (backend) => {
  test.each(seeds(1))(
    "a term has the value and the sort that the solver gives it: seed %i",
    async (seed) => {
      const { names } = new Declarations(backend === "cvc5" ? "cvc5" : "z3");
      const drawn = drawTerms(new Random(seed), TERMS_OF_A_SEED[backend], backend).filter(
        ({ term }) => !dividesByZero(term),
      );

      const written = await nativeValues(
        backend,
        drawn.map(({ text }) => text),
      );
      const known = drawn
        .map((entry, index) => ({ ...entry, value: written[index] && elaborated(written[index]) }))
        .filter(({ value }) => value && isValue(value));
      const printed = await nativeValues(
        backend,
        known.map(({ term }) => printTerm(term, names)),
      );

      const faults = known.flatMap(({ text, term, value }, index) => {
        const ours = printed[index] && elaborated(printed[index]);
        const agrees = ours === value && term.sort === value.sort;
        return agrees
          ? []
          : [
              `${text} is ${printTerm(value)}, not ${printed[index]} of sort ${term.sort.symbol.name}`,
            ];
      });
      expect(faults).toEqual([]);
      expect(known.length).toBeGreaterThan(drawn.length / 4);
    },
  );
});

test.each(seeds(1))(
  "the procedures for heaps and the evaluator agree with z3: seed %i",
  async (seed) => {
    const isNumeric = ({ sort }) => [BOOL, INT, REAL].includes(sort);
    const drawn = drawTerms(new Random(seed), Infinity, "auto").filter(
      ({ term }) => subterms([term]).every(isNumeric) && !dividesByZero(term),
    );
    const values = await nativeValues(
      "auto",
      drawn.map(({ text }) => text),
    );

    const equations = drawn.flatMap(({ text }, index) => {
      const value = values[index] && elaborated(values[index]);
      return value && isValue(value) ? [`(= ${text} ${values[index]})`] : [];
    });
    const checks = equations.map((equation) => {
      return `(check-sat-assuming ((and sep.emp ${equation})))(check-sat-assuming ((and sep.emp (not ${equation}))))`;
    });
    const answers = (
      await slsmt([], { input: `(declare-heap (Int Int))${checks.join("\n")}` })
    ).stdout.split("\n");

    expect(
      equations.filter((_, index) => `${answers.slice(2 * index, 2 * index + 2)}` !== "sat,unsat"),
    ).toEqual([]);
    expect(equations.length).toBeGreaterThan(50);
  },
);
