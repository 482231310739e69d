/**
 * The `.ada` format of JAltImpact, as a script. Each name and formula stays on its line and in its
 * column, so the errors that the elaborator finds have their places in the file.
 */
import { InputError, type Position } from "../logic/diagnostics.js";
import { printSymbol, readSExpressions } from "../logic/s-expression.js";
import { describeUnknown, showName } from "./suggestions.js";

const HEADINGS = ["STATES", "INITIAL", "FINAL", "SYMBOLS", "VARIABLES", "TRANSITIONS"] as const;
type Heading = (typeof HEADINGS)[number];

const OPENINGS: Record<Heading, string> = {
  STATES: ":states (",
  INITIAL: ":initial",
  FINAL: ":final (",
  SYMBOLS: ":events (",
  VARIABLES: "",
  TRANSITIONS: ":rules (",
};

const WORD = /[^\s()]+/g;

interface Line {
  readonly text: string;
  readonly number: number;
}

interface Name extends Position {
  readonly text: string;
}

interface Section {
  readonly heading: Line;
  readonly lines: Line[];
}

/** A `define-automaton` of this name. Throws an `InputError` with its position. */
export function definitionOfAda(text: string, name: string): string {
  const lines = text.split("\n").map((line, index) => {
    return { text: line.replace(/;.*/s, ""), number: index + 1 };
  });
  return new AdaReader(lines).definition(name);
}

class AdaReader {
  private readonly sections = new Map<Heading, Section>();
  /** The script, line by line. */
  private readonly output: string[];

  constructor(lines: readonly Line[]) {
    this.output = lines.map(() => "");
    let current: Section | undefined;

    for (const line of lines.filter(({ text }) => text.trim() !== "")) {
      const heading = HEADINGS.find((word) => word === line.text.trim());
      if (heading === undefined) {
        if (current === undefined) throw fault(line, "expected a heading such as STATES");
        current.lines.push(line);
      } else {
        if (this.sections.has(heading)) throw fault(line, `there is a second ${heading} section`);
        this.sections.set(heading, (current = { heading: line, lines: [] }));
      }
    }

    const missing = HEADINGS.find((heading) => !this.sections.has(heading));
    const last = lines.findLast(({ text }) => text.trim() !== "") ?? lines[0];
    if (missing) throw fault(last, `the file has no ${missing} section`);
  }

  definition(name: string): string {
    const variables = this.names("VARIABLES");
    const timed = new Set(variables.flatMap(({ text }) => [`${text}0`, `${text}1`]));
    const clash = this.names("STATES").find(({ text }) => timed.has(text));
    if (clash) throw errorAtName(clash, `the state ${clash.text} is also a value of a variable`);

    for (const [heading, section] of this.sections) {
      this.append(section.heading, OPENINGS[heading]);
      if (heading === "INITIAL") this.copyFormula(section.heading, section.lines, "");
      else if (heading === "TRANSITIONS") this.copyTransitions(section);
      else if (heading !== "VARIABLES") this.copyNames(heading, section);
    }

    const sorted = variables.map(({ text }) => `(${printSymbol(text)} Int)`).join(" ");
    return `(define-automaton ${name} (${sorted}) ${this.output.join("\n")})`;
  }

  private names(heading: Heading): Name[] {
    const { lines } = this.sections.get(heading)!;
    const names = lines.flatMap((line) => wordsOf(line, /\S+/g));
    const seen = new Set<string>();

    for (const name of names) {
      const shown = showName(name.text);
      if (/[()|"\\]/.test(name.text)) throw errorAtName(name, `expected a name, found ${shown}`);
      if (seen.has(name.text)) throw errorAtName(name, `${shown} is listed twice`);
      seen.add(name.text);
    }
    return names;
  }

  private copyNames(heading: Heading, section: Section): void {
    this.names(heading);
    for (const line of section.lines) this.append(line, line.text.replace(/\S+/g, printSymbol));
    this.append(section.lines.at(-1) ?? section.heading, ")");
  }

  /** Each is a line with an event and a state, a formula, and a line with `#`. */
  private copyTransitions({ heading, lines }: Section): void {
    const [events, states, variables] = (["SYMBOLS", "STATES", "VARIABLES"] as const).map((one) => {
      return this.names(one).map(({ text }) => text);
    });
    const bindings = variables.map((variable) => {
      const [name, old, current] = ["", "0", "1"].map((suffix) => printSymbol(variable + suffix));
      return `(${old} (old ${name})) (${current} ${name})`;
    });

    for (let start = 0; start < lines.length;) {
      const header = lines[start];
      const [event, state, extra] = wordsOf(header, /\S+/g);
      if (!state || extra) throw fault(header, "expected a line with a symbol and a state");
      requireAmong(event, "symbol", events);
      requireAmong(state, "state", states);

      let end = start + 1;
      while (end < lines.length && lines[end].text.trim() !== "#") end++;
      if (end === lines.length) throw fault(header, "this transition does not end with #");

      const opening = bindings.length > 0 ? `(let (${bindings.join(" ")})` : "";
      this.append(header, `(${printSymbol(state.text)} ${printSymbol(event.text)} ${opening}`);
      this.copyFormula(header, lines.slice(start + 1, end), opening ? "))" : ")");
      start = end + 1;
    }
    this.append(lines.at(-1) ?? heading, ")");
  }

  private copyFormula(header: Line, lines: readonly Line[], closing: string): void {
    const expressions = readSExpressions(lines.map(({ text }) => text).join("\n"));
    if (!expressions) throw fault(lines[0], "the parentheses of this formula do not match");
    if (expressions.length !== 1) throw fault(header, "one formula must follow this line");

    const variables = new Set(this.names("VARIABLES").map(({ text }) => text));
    const isUntimed = ({ text }: Name): boolean =>
      variables.has(text) && !(/[01]$/.test(text) && variables.has(text.slice(0, -1)));
    const untimed = lines.flatMap((line) => wordsOf(line, WORD)).find(isUntimed);
    if (untimed) {
      const { text } = untimed;
      throw errorAtName(untimed, `${text} needs 0 for its old value or 1 for its new one`);
    }

    for (const line of lines) this.append(line, line.text);
    this.append(lines.at(-1)!, closing);
  }

  private append({ number }: Line, text: string): void {
    this.output[number - 1] += text;
  }
}

function wordsOf({ text, number }: Line, pattern: RegExp): Name[] {
  return [...text.matchAll(pattern)].map((match) => {
    return { text: match[0], line: number, column: match.index + 1 };
  });
}

function requireAmong(name: Name, what: string, known: readonly string[]): void {
  if (!known.includes(name.text)) throw errorAtName(name, describeUnknown(what, name.text, known));
}

function errorAtName({ line, column }: Name, cause: string): InputError {
  return new InputError("syntax", cause, { line, column });
}

function fault({ text, number }: Line, cause: string): InputError {
  return new InputError("syntax", cause, { line: number, column: text.search(/\S|$/) + 1 });
}
