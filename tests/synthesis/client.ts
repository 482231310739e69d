// A client that sends each frame back, and compares the definitions in a fresh script.
import { responses } from "../support/scripts.js";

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

/** The responses to the last command. The script is run again with each frame that it has got. */
export async function talk(prelude: string, commands: string[]) {
  let script = prelude;
  for (const command of commands.slice(0, -1)) {
    script += `\n${command}`;
    if (command.startsWith("(get-frame")) script += `\n${(await responses(script)).at(-1)}`;
  }

  const frames = commands.filter((command) => command.startsWith("(get-frame")).length;
  return (await responses(`${script}\n${commands.at(-1)}`)).slice(frames);
}

export async function definitions(prelude: string, commands: string[]) {
  const [text, explanation] = await talk(prelude, [
    ...commands,
    "(get-definitions) (get-info :explanation)",
  ]);
  if (!text.startsWith("(define-funs-rec")) throw new Error(`${text} ${explanation}`);
  return text;
}
