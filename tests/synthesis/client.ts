// A client that sends each frame back, and compares the definitions in a fresh script.
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { CommandReader } from "../../src/syntax/command-reader.js";
import { sharedBackend } from "../support/scripts.js";

export const HEAP = `
  (declare-sort Loc 0)
  (declare-datatypes ((Node 0)) (((node (next Loc) (other Loc)))))
  (declare-heap (Loc Node))
  (define-fun null () Loc (as nil Loc))
  ${[..."xyzpqrabcd"].map((name) => `(declare-const ${name} Loc)`).join(" ")}
  ${[..."ijk"].map((name) => `(declare-const ${name} Int)`).join(" ")}
  (declare-const coin Bool)`;

export const PREDICATES = {
  list: `(define-fun-rec list ((x Loc)) Bool (or (and (= x null) sep.emp)
    (exists ((u Loc) (v Loc)) (sep (pto x (node u v)) (list u)))))`,
  seg: `(define-fun-rec seg ((x Loc) (y Loc)) Bool (or (and (= x y) sep.emp)
    (exists ((u Loc) (v Loc)) (and (distinct x y) (sep (pto x (node u v)) (seg u y))))))`,
  tree: `(define-fun-rec tree ((x Loc)) Bool (or (and (= x null) sep.emp)
    (exists ((u Loc) (v Loc)) (sep (pto x (node u v)) (tree u) (tree v)))))`,
  dll: `(define-fun-rec dll ((x Loc) (y Loc)) Bool (or (and (= x null) sep.emp)
    (exists ((u Loc)) (sep (pto x (node u y)) (dll u x)))))`,
  sized: `(define-fun-rec sized ((x Loc) (n Int)) Bool (or (and (= x null) (= n 0) sep.emp)
    (exists ((u Loc) (v Loc)) (sep (pto x (node u v)) (sized u (- n 1))))))`,
};

export const cell = (address) => `(exists ((u Loc) (v Loc)) (pto ${address} (node u v)))`;

/** The responses other than frames. */
export async function talk(prelude: string, commands: string[]) {
  const host = { backend: sharedBackend(), open() {}, write() {} };
  const session = new Session({ ...DEFAULT_OPTIONS, timeout: 60_000 }, host);
  const printed: string[] = [];

  const send = async (text) => {
    for (const command of new CommandReader().feed(text)) {
      const response = await session.execute(command);
      if (response?.startsWith("(define-fun ")) await send(response);
      else if (response !== undefined) printed.push(response);
    }
  };
  await send([prelude, ...commands].join("\n"));
  return printed;
}

export async function definitions(prelude: string, commands: string[]) {
  const printed = await talk(prelude, [...commands, "(get-definitions) (get-info :explanation)"]);
  if (!printed[0].startsWith("(define-funs-rec")) throw new Error(printed.join("\n"));
  return printed[0];
}
