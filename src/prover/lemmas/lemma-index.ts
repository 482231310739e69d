/**
 * Finds the lemmas of a script that may bear on a query, at a cost that does not grow with their
 * number. A lemma is filed under a predicate of its premises, and under its rarest mark: a symbol,
 * a constant or a numeral. Of a crowded predicate a query gets the oldest and the newest lemmas, and
 * those whose mark it has. Each round of the search takes more, so none is out of reach.
 */
import type { Sequent } from "../../evidence/proof/proof.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { entryOf } from "../../logic/containers.js";
import type { FunctionSymbol } from "../../logic/symbols.js";
import { isSpatial, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import type { Conjecture } from "../conjecture.js";
import { TUNING } from "../tuning.js";

/** A predicate, inductive or abstract. All cells count as one more. */
export type Head = FunctionSymbol | "cell";

type Mark = FunctionSymbol | Term;

export function headsIn(formulas: readonly Term[]): Head[] {
  const heads = subterms(formulas, isSpatial).flatMap((term): Head[] => {
    if (term.kind === "call") return isSpatial(term) ? [term.symbol] : [];
    return term.kind === "operation" && term.operator === "pto" ? ["cell"] : [];
  });
  return [...new Set(heads)];
}

/** Those of the formulas, and of the definitions that they reach. */
export function headsWithin(formulas: readonly Term[]): Head[] {
  return headsIn([...formulas, ...reachableBodies(formulas)]);
}

export function concludedAtoms({ conclusion }: Sequent): Term[] {
  return conclusion.flatMap(({ atoms }) => atoms);
}

export class LemmaIndex {
  private readonly byPremise = new Map<Head, Conjecture[]>();
  private readonly byConclusion = new Map<Head, Conjecture[]>();
  private readonly byMark = new Map<Mark, Conjecture[]>();

  /** Gives a function that takes the lemma out. Lemmas have to leave in the reverse order. */
  add(lemma: Conjecture): () => void {
    const { statement } = lemma;
    const premises = predicatesAmong(statement.atoms);
    const concluded = predicatesAmong(concludedAtoms(statement));

    // Cells are everywhere, so a lemma that starts from them is found by what it concludes.
    const starts: Head[] = premises.length + concluded.length > 0 ? premises : ["cell"];
    const formulas = [statement, ...statement.conclusion].flatMap((one) => [
      ...one.pure,
      ...one.atoms,
    ]);
    const marks = [...marksIn(formulas), ...(lemma.constants ?? [])];

    const undo = [
      ...rarest(starts, this.byPremise).map((head) => file(lemma, head, this.byPremise)),
      ...concluded.map((head) => file(lemma, head, this.byConclusion)),
      ...rarest(marks, this.byMark).map((mark) => file(lemma, mark, this.byMark)),
    ];
    return () => undo.forEach((unfile) => unfile());
  }

  about(formulas: readonly Term[], effort: number): Conjecture[] {
    if (this.byPremise.size + this.byConclusion.size === 0) return [];

    const most = TUNING.lemmasOfOneKind(effort);
    const constants = subterms(formulas).filter(({ kind }) => kind === "variable");
    const marked = [...marksIn(formulas), ...constants].flatMap((mark) =>
      ends(this.byMark.get(mark), most),
    );
    const reached = new Set<Head>(["cell", ...headsWithin(formulas)]);
    const waiting = new Set([...marked, ...this.leadingTo(reached, most)]);
    const relevant = new Set<Conjecture>();

    // A lemma counts once all its premises are reached, and then what it concludes is.
    for (const head of reached) {
      for (const lemma of ends(this.byPremise.get(head), most)) waiting.add(lemma);

      for (const lemma of waiting) {
        const { statement } = lemma;
        if (!headsIn(statement.atoms).every((premise) => reached.has(premise))) continue;

        waiting.delete(lemma);
        relevant.add(lemma);
        for (const other of headsWithin(concludedAtoms(statement))) reached.add(other);
      }
    }
    return [...relevant];
  }

  /** The lemmas that conclude these predicates, or the premises of such lemmas. */
  private leadingTo(heads: Iterable<Head>, most: number): Conjecture[] {
    const wanted = new Set(heads);
    const found: Conjecture[] = [];

    for (const head of wanted) {
      for (const lemma of ends(this.byConclusion.get(head), most)) {
        found.push(lemma);
        for (const premise of headsIn(lemma.statement.atoms)) wanted.add(premise);
      }
    }
    return found;
  }
}

function predicatesAmong(atoms: readonly Term[]): Head[] {
  return headsIn(atoms).filter((head) => head !== "cell");
}

function marksIn(formulas: readonly Term[]): Mark[] {
  return subterms(formulas).flatMap((term): Mark[] => {
    if (term.kind === "call") return [term.symbol];
    return term.kind === "literal" ? [term] : [];
  });
}

/** At most one key. */
function rarest<Key>(keys: readonly Key[], table: ReadonlyMap<Key, Conjecture[]>): Key[] {
  const countOf = (key: Key): number => table.get(key)?.length ?? 0;
  return keys.toSorted((one, other) => countOf(one) - countOf(other)).slice(0, 1);
}

/** Gives a function that undoes it. */
export function file<Key, Entry>(entry: Entry, key: Key, table: Map<Key, Entry[]>): () => void {
  const entries = entryOf(table, key, () => []);
  entries.push(entry);

  return () => {
    entries.pop();
    if (entries.length === 0) table.delete(key);
  };
}

/** So many of the oldest, and so many of the newest. */
function ends(lemmas: readonly Conjecture[] = [], count: number): readonly Conjecture[] {
  return lemmas.length <= 2 * count ? lemmas : [...lemmas.slice(0, count), ...lemmas.slice(-count)];
}
