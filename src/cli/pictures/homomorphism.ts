/**
 * The proof of a list entailment, as `get-proof` prints it. Each case is a frame in which arrows
 * lead from the atoms of the left side to the atom of the right side that they make up.
 */
import { readSExpressions, type SExpression } from "../../logic/s-expression.js";
import { type Colour, coloured, colourOf, digraph, GREY, NoPicture, text } from "./dot.js";

type List = readonly SExpression[];

const MOST_ATOMS = 600;
const DEEPEST_TERM = 8;

const INFIX = new Map([
  ["pto", "↦"],
  ["=", "="],
  ["and", "∧"],
]);

export function isHomomorphism(proof: SExpression): proof is List {
  return proof[0] === "homomorphism";
}

export function drawHomomorphism(proof: List): string {
  const cases = proof.filter((part): part is List => part[0] === "case");
  if (cases.length === 0) throw new NoPicture("the left side has no model, so nothing is matched");

  const size = cases.reduce((sum, [, , left, ...entries]) => sum + left.length + entries.length, 0);
  if (size > MOST_ATOMS) {
    throw new NoPicture(`the proof has ${size} atoms, and a picture holds at most ${MOST_ATOMS}`);
  }

  // A right atom has the same colour in all cases.
  const colours = new Map<SExpression, Colour>();
  const colourFor = (atom: SExpression): Colour => {
    if (!colours.has(atom)) colours.set(atom, colourOf(colours.size));
    return colours.get(atom) as Colour;
  };

  const frames = cases.map((proofCase, index) => {
    const title = cases.length > 1 ? `Case ${index + 1}: left ⊨ right` : "left ⊨ right";
    return [
      `subgraph cluster_${index} {`,
      `  label=<${coloured(title, GREY)}>; color="#d1d5db"; style=rounded; margin=14`,
      ...drawCase(proofCase, `c${index}`, colourFor).map((line) => `  ${line}`),
      "}",
    ];
  });

  // Graphviz stacks frames, and the atoms in a frame, from the bottom up.
  return digraph(["nodesep=0.15", ...frames.reverse().flat()]);
}

function drawCase(
  [, , left, ...entries]: List,
  prefix: string,
  colourFor: (atom: SExpression) => Colour,
): string[] {
  const statements: string[] = [];
  const addNode = (label: string, { line, fill }: Colour, style = "filled"): string => {
    const id = `${prefix}_${statements.length}`;
    const look = `shape=box, style="rounded,${style}", color="${line}", fillcolor="${fill}"`;
    statements.push(`${id} [label=<${label}>, ${look}, height=0.35, margin="0.2,0.06"]`);
    return id;
  };
  const unused = new Set(left as List);

  for (const entry of (entries as List[]).toReversed()) {
    const isMatch = entry[0] === "match";
    const colour = isMatch ? colourFor(entry[1]) : GREY;
    const parts = isMatch ? (entry[2] as List) : entry.slice(1, -2);

    const head = isMatch ? `<b>${showAtom(entry[1])}</b>` : "<i>empty</i>";
    const target = addNode(
      [head, ...conditionLines(entry[entry.length - 1])].join("<br/>"),
      colour,
    );

    const sources = parts.toReversed().map((atom) => addNode(showAtom(atom), colour));
    if (sources.length === 0) sources.push(addNode("<i>no cell</i>", colour, "dashed"));

    for (const source of sources)
      statements.push(`${source}:e -> ${target} [color="${colour.line}"]`);
    for (const atom of parts) unused.delete(atom);
  }

  for (const atom of unused) addNode(showAtom(atom), GREY, "dashed");
  return statements.length > 0 ? statements : [`${prefix} [label="emp"]`];
}

function conditionLines(condition: SExpression): string[] {
  if (condition === "true") return [];

  const formula = read(condition);
  const conjuncts = formula[0] === "and" ? (formula as List).slice(1) : [formula];
  return conjuncts.map((conjunct, index) => {
    const line = text(`${index === 0 ? "when" : "and"} ${show(conjunct)}`);
    return coloured(`<font point-size="10">${line}</font>`, GREY);
  });
}

/** A proof holds its terms as printed text. */
function read(term: SExpression): SExpression {
  return typeof term === "string" ? (readSExpressions(term)?.[0] ?? term) : term;
}

function showAtom(atom: SExpression): string {
  return text(show(read(atom)));
}

/** In the notation of papers: `x ↦ node(y)`, `ls(y, nil)`. */
function show(term: SExpression, depth = 0): string {
  if (typeof term === "string") return term.replace(/^\|(.*)\|$/s, "$1");
  if (depth > DEEPEST_TERM) return "…";

  const [head, ...operands] = term;
  const showAll = (terms: List): string[] => terms.map((part) => show(part, depth + 1));
  if (head === "as") return show(operands[0], depth + 1);
  if (head === "not" && operands[0][0] === "=") {
    return showAll((operands[0] as List).slice(1)).join(" ≠ ");
  }

  const symbol = INFIX.get(head as string);
  if (symbol !== undefined) return showAll(operands).join(` ${symbol} `);
  return `${show(head, depth + 1)}(${showAll(operands).join(", ")})`;
}
