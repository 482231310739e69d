/** A proof as an S-expression, in the format of docs/proofs.md. */
import { Budget } from "../../../logic/budget.js";
import { reachableDefinitions, reachableBodies } from "../../../logic/call-graph.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import type { Heap } from "../../../logic/heap.js";
import type { Layer } from "../../../logic/model.js";
import { descend, type Recursion, unwind } from "../../../logic/recursion.js";
import { printSymbol, type SExpression } from "../../../logic/s-expression.js";
import { call, type Term } from "../../../logic/terms.js";
import { formulasOf } from "../assumptions.js";
import type * as Rules from "../proof.js";
import { assumptionsBehind, grantsOf, isGrant, Refusal } from "../proof.js";
import { Reader } from "../reading.js";
import { requireWellFormedSequent } from "../sequents.js";
import { TAGS_SINCE_4, type Version } from "../versions.js";
import { TermWriter } from "./term-writer.js";
import { needsLayers, vocabularyOf } from "./vocabulary.js";

/** An S-expression whose terms are not written yet, because their names depend on one another. */
type Draft = string | Term | Draft[];

export function writeProof(
  proof: Rules.Proof,
  assertions: readonly Term[],
  layers: readonly Layer[] = [],
): SExpression {
  const drafts = [
    ...clause("opaque", proof.opaque ?? []),
    ...proof.invariants.map(invariant),
    ...proof.lemmas.map(lemma),
    ...unwind(cases(proof.cases)),
    ...(proof.induction === undefined ? [] : induction(proof.induction)),
  ];

  const uses: Term[] = [];
  const note = (term: Term): SExpression => {
    uses.push(term);
    return [];
  };
  unwind(fill(drafts, note));

  const assumptions = assumptionsBehind(grantsOf(proof));
  const roots = [...assertions, ...assumptions.flatMap(formulasOf)];
  const isLatest = hasTagSince4(drafts) || needsLayers(uses, roots, layers);
  const version = proof.version ?? (isLatest ? 4 : leastVersion(proof, assertions, uses));
  const terms = new TermWriter(uses, vocabularyOf(roots, version, layers));
  const assumes =
    assumptions.length > 0
      ? [["assumes", ...assumptions.map(({ label }) => printSymbol(label))]]
      : [];
  const body = unwind(fill(drafts, (term) => terms.write(term)));
  return ["proof", ":version", String(version), ...assumes, ...terms.declarations, ...body];
}

/** Clients that know only version 1 can read every proof that needs no more. */
function leastVersion(
  proof: Rules.Proof,
  assertions: readonly Term[],
  uses: readonly Term[],
): Version {
  const reached = [...assertions, ...uses, ...reachableBodies([...assertions, ...uses])];
  const hasShare = reached.some((term) => hasFeature(term, Feature.share));
  if (hasShare || proof.invariants.some(({ precise }) => precise)) return 3;

  if (proof.induction !== undefined || assumptionsBehind(grantsOf(proof)).length > 0) return 2;
  if (uses.some((term) => hasFeature(term, Feature.block))) return 2;

  const reader = new Reader({ ...proof, version: 1 }, Budget.unlimited());
  try {
    reader.problem(assertions);
    for (const { statement } of proof.lemmas) requireWellFormedSequent(statement, 1, reader.budget);
    for (const symbol of reachableDefinitions([...assertions, ...uses])) {
      if (symbol.kind === "predicate") reader.rulesOf(symbol);
    }
    return proof.opaque?.length ? 2 : 1;
  } catch (error) {
    if (error instanceof Refusal) return 2;
    throw error;
  }
}

function hasTagSince4(drafts: Draft[]): boolean {
  const lists = [drafts];
  for (const list of lists) {
    if (typeof list[0] === "string" && TAGS_SINCE_4.has(list[0])) return true;
    for (const item of list) if (Array.isArray(item)) lists.push(item);
  }
  return false;
}

function* fill(drafts: Draft[], write: (term: Term) => SExpression): Recursion<SExpression[]> {
  const filled: SExpression[] = [];
  for (const draft of drafts) {
    if (Array.isArray(draft)) filled.push(yield* descend(fill(draft, write)));
    else filled.push(typeof draft === "string" ? draft : write(draft));
  }
  return filled;
}

/** A clause with no items is left out. */
function clause(tag: string, items: readonly Draft[]): Draft[] {
  return items.length === 0 ? [] : [[tag, ...items]];
}

function invariant(stated: Rules.Invariant): Draft {
  const { predicate, parameters, flags = [], footprints = [], pure, allocations, precise } = stated;
  return [
    "invariant",
    call(predicate, parameters),
    ...flags.map(({ name, location }) => ["flag", name, location]),
    ...clause("footprints", footprints),
    ...clause("pure", pure),
    ...allocations.map(({ location, condition }) => ["allocates", location, condition]),
    ...(precise ? [["precise", ...precise]] : []),
  ];
}

function lemma({ name, statement, derivation }: Rules.Lemma): Draft {
  return [
    "lemma",
    printSymbol(name),
    ...clause("for", statement.variables),
    ...heap(statement),
    ...statement.avoided.map(({ atom, location }) => ["avoids", String(atom), location]),
    ...statement.conclusion.map((disjunct) => {
      return ["entails", ...clause("some", disjunct.existentials), ...heap(disjunct)];
    }),
    ["by", ...(isGrant(derivation) ? [grant(derivation)] : unwind(steps(derivation)))],
  ];
}

function grant(grounds: Rules.Grant): Draft {
  return [
    grounds.rule,
    printSymbol(grounds.rule === "assumed" ? grounds.assumption.label : grounds.name),
  ];
}

function induction(refutation: Rules.Induction): Draft[] {
  const theorems = refutation.theorems.map((theorem) => [
    "theorem",
    printSymbol(theorem.name),
    ...clause("for", theorem.variables),
    ["pure", theorem.claim],
    ...clause("measure", theorem.measure),
    ...hints(theorem),
  ]);
  return [...theorems, ["refute", ...clause("names", refutation.witnesses), ...hints(refutation)]];
}

function hints({ unfolded, uses }: Rules.Hints): Draft[] {
  return [
    ...clause("unfold", unfolded),
    ...uses.map(({ theorem, terms }) => ["use", printSymbol(theorem), ...terms]),
  ];
}

function heap({ pure, atoms }: Pick<Heap, "pure" | "atoms">): Draft[] {
  return [...clause("pure", pure), ...clause("heap", atoms)];
}

function instance({ terms, atoms, takes = [] }: Rules.Instance): Draft[] {
  return [
    ...clause("terms", terms),
    ...clause("atoms", atoms.map(String)),
    ...clause("takes", takes.map(String)),
  ];
}

function* cases(all: readonly Rules.Case[]): Recursion<Draft[]> {
  const drafts: Draft[] = [];
  for (const { variables, derivation } of all) {
    drafts.push(["case", ...clause("names", variables), ...(yield* descend(steps(derivation)))]);
  }
  return drafts;
}

/** Steps with one successor stand in a row, so that only branching nests. */
function* steps(first: Rules.Derivation): Recursion<Draft[]> {
  const row: Draft[] = [];

  for (let step = first; ;) {
    if (step.rule === "fold") {
      row.push(["fold", step.call, String(step.case), ...instance(step)]);
      step = step.derivation;
    } else if (step.rule === "choose") {
      row.push(["choose", ...clause("names", step.variables), ["pure", step.condition]]);
      step = step.derivation;
    } else if (step.rule === "footprint") {
      row.push(["footprint", String(step.atom), step.name]);
      step = step.derivation;
    } else if (step.rule === "reshare") {
      row.push(["reshare", ["atoms", ...step.atoms.map(String)], ["terms", ...step.fractions]]);
      step = step.derivation;
    } else if (step.rule === "apply" && step.cases.length === 1) {
      row.push([...application(step), ...clause("names", step.cases[0].variables)]);
      step = step.cases[0].derivation;
    } else if ("derivation" in step) {
      row.push(yield* rangeStep(step));
      step = step.derivation;
    } else {
      return [...row, yield* lastStep(step)];
    }
  }
}

function application(step: Rules.Apply): Draft[] {
  const fraction = step.share ? [["share", step.share]] : [];
  return ["apply", printSymbol(step.lemma), ...fraction, ...instance(step)];
}

function* rangeStep(step: Exclude<Rules.RangeStep, Rules.Picking>): Recursion<Draft> {
  switch (step.rule) {
    case "divide": {
      const names = clause("names", step.variables);
      return ["divide", String(step.atom), ...names, ["pure", step.condition]];
    }
    case "drop":
      return ["drop", String(step.atom)];
    case "recast":
      return ["recast", String(step.atom), step.result];
    case "wrap":
      return ["wrap", step.range, String(step.case), ...instance(step)];
    case "gather": {
      const images: Draft[] = [];
      for (const { atom, range, variables, forth, back, cases: members } of step.images) {
        const head = ["image", String(atom), range, ...clause("names", variables)];
        const maps = [...clause("forth", forth), ...clause("back", back)];
        images.push([...head, ...maps, ...(yield* cases(members))]);
      }
      return ["gather", step.range, ...clause("names", step.variables), ...images];
    }
  }
}

function* lastStep(step: Exclude<Rules.Derivation, { derivation: unknown }>): Recursion<Draft> {
  switch (step.rule) {
    case "absurd":
      return ["absurd"];
    case "close":
      return ["close", String(step.disjunct), ...instance(step)];
    case "unfold":
      return ["unfold", String(step.atom), ...(yield* cases(step.cases))];
    case "apply":
      return [...application(step), ...(yield* cases(step.cases))];
    case "package":
      return ["package", String(step.disjunct), ...(yield* cases(step.cases))];
    case "modus-ponens": {
      const head = ["modus-ponens", String(step.wand), String(step.case), ...instance(step)];
      return [...head, ...(yield* cases(step.cases))];
    }
    case "pick": {
      const head = ["pick", String(step.atom), step.range, ...clause("terms", step.terms)];
      return [...head, ...(yield* cases(step.cases))];
    }
    case "split":
      return [
        "split",
        step.condition,
        ["then", ...(yield* descend(steps(step.whenTrue)))],
        ["else", ...(yield* descend(steps(step.whenFalse)))],
      ];
  }
}
