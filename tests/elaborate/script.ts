import { Elaborator } from "../../src/elaborate/elaborator.js";
import { InputError } from "../../src/logic/diagnostics.js";
import { printTerm } from "../../src/logic/printer.js";
import { CommandReader } from "../../src/syntax/command-reader.js";

export function split(text) {
  const reader = new CommandReader();
  return [...reader.feed(text), reader.finish()].filter((source) => source !== undefined);
}

/** An elaborator that is driven by text, as a session drives it. */
export class Script {
  elaborator = new Elaborator();

  constructor(preamble = "") {
    this.run(preamble);
  }

  run(text) {
    return split(text).map((source) => {
      const command = this.elaborator.read(source);
      if (command.kind === "push") this.elaborator.push(command.levels);
      if (command.kind === "pop") this.elaborator.pop(command.levels);
      return command;
    });
  }

  term(text) {
    return this.run(`(get-value (${text}))`)[0].terms[0].term;
  }

  /** The term in the canonical operators. */
  canonical(text) {
    return printTerm(this.term(text));
  }

  /** The first error, as `code line:column cause`. */
  error(text) {
    try {
      this.run(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return `${error.code} ${error.position.line}:${error.position.column} ${error.message}`;
    }
    return "no error";
  }

  termError(text) {
    return this.error(`(get-value (${text}))`);
  }
}

export const DECLARATIONS = `
  (declare-sort Loc 0)
  (declare-datatypes ((Cell 0) (List 1))
    (((node (next Loc))) (par (T) ((none) (cons (head T) (tail (List T)))))))
  (declare-heap (Loc Cell) (Loc Real))
  (declare-fun f (Int) Int)
  (declare-const p Bool) (declare-const q Bool)
  (declare-const a Int) (declare-const b Int) (declare-const r Real) (declare-const m ExtInt)
  (declare-const x Loc) (declare-const y Loc) (declare-const l (List Int))
  (declare-const A (Bag Int)) (declare-const B (Bag Int))
  (declare-const S (Set Loc)) (declare-const T (Set Loc))
  (declare-const w (_ BitVec 8)) (declare-const g Float32) (declare-const s String)
  (declare-const v (Seq Int)) (declare-const M (Array Int Real))`;
