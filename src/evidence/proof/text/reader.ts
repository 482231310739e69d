/** From the format of docs/proofs.md to a proof. Only the form is judged here, and the sorts. */
import { and } from "../../../logic/builders.js";
import { type Heap, isPredicateCall } from "../../../logic/heap.js";
import type { Layer } from "../../../logic/model.js";
import { descend, type Recursion, unwind } from "../../../logic/recursion.js";
import { readSExpressions, type SExpression } from "../../../logic/s-expression.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { excerpt } from "../../../syntax/source-errors.js";
import { formulasOf } from "../assumptions.js";
import type * as Rules from "../proof.js";
import { Refusal } from "../proof.js";
import { isVersion, LATEST_VERSION, TAGS_SINCE_4, type Version } from "../versions.js";
import { Form, malformed, numeralOf } from "./form.js";
import { TermReader } from "./term-reader.js";
import { vocabularyOf } from "./vocabulary.js";

/** The last proof in a text, which may have the solver's other responses around it. */
export function findProof(text: string): SExpression {
  const expressions = readSExpressions(text);
  if (expressions === undefined) {
    throw new Refusal("the proof is malformed: its parentheses or quotes do not match");
  }

  const found = expressions.findLast(([tag]) => tag === "proof" || tag === "homomorphism");
  if (found === undefined) throw new Refusal("the file has no (proof …)");
  if (found[0] === "homomorphism") {
    throw new Refusal("this is a homomorphism, and only a proof by induction can be replayed");
  }
  return found;
}

/** `assumptions` are those that the script has made, by their labels. */
export function readProof(
  expression: SExpression,
  assertions: readonly Term[],
  layers: readonly Layer[],
  assumptions: ReadonlyMap<string, Rules.Assumption> = new Map(),
): Rules.Proof {
  const form = new Form(expression);
  if (form.next() !== ":version") throw form.fault(":version must come first");

  const version = numeralOf(form.next());
  if (!isVersion(version)) {
    const cause = `unknown proof version ${excerpt(String(version))}`;
    throw new Refusal(`${cause}; this release reads versions 1 to ${LATEST_VERSION}`);
  }

  const labels = version === 1 ? [] : form.clause("assumes");
  const assumed = labels.map((label) => assumptionOf(new Form(["assumes", label]), assumptions));
  const terms = new TermReader(
    vocabularyOf([...assertions, ...assumed.flatMap(formulasOf)], version, layers),
    layers,
  );
  return new ProofReader(terms, version, new Map(assumed.map((one) => [one.label, one]))).proof(
    form,
  );
}

function assumptionOf(form: Form, made: ReadonlyMap<string, Rules.Assumption>): Rules.Assumption {
  const label = form.symbol();
  const assumption = made.get(label);
  if (assumption !== undefined) return assumption;
  throw new Refusal(
    `the proof assumes ${excerpt(label)}, which ${form.tag === "assumes" ? "the script does not" : "it has not listed"}`,
  );
}

/** A step with one successor, waiting for it. */
type Prefix = (derivation: Rules.Derivation) => Rules.Derivation;

class ProofReader {
  constructor(
    private readonly reader: TermReader,
    private readonly version: Version,
    private readonly assumptions: ReadonlyMap<string, Rules.Assumption>,
  ) {}

  proof(form: Form): Rules.Proof {
    for (const variable of form.clause("variables")) this.reader.declare(variable);
    this.reader.definePredicates(
      form.each("predicate", (entry) => [entry.next(), entry.next(), entry.next()]),
    );
    form.each("abbreviation", (entry) => this.reader.define(entry.rest()));

    const { version } = this;
    if (version > 1 && (form.isAt("theorem") || form.isAt("refute"))) {
      return { version, invariants: [], lemmas: [], cases: [], induction: this.induction(form) };
    }

    const opaque = version === 1 ? [] : this.terms(form, "opaque");
    const invariants = form.each("invariant", (entry) => this.invariant(entry));
    const lemmas = form.each("lemma", (entry) => this.lemma(entry));
    return { version, opaque, invariants, lemmas, cases: unwind(this.cases(form)) };
  }

  private induction(form: Form): Rules.Induction {
    const theorems = form.each("theorem", (entry) => ({
      name: entry.symbol(),
      variables: this.variables(entry, "for"),
      claim: and(this.terms(entry, "pure")),
      measure: this.terms(entry, "measure"),
      ...this.hints(entry),
    }));

    const refutations = form.each("refute", (entry) => {
      return { witnesses: this.variables(entry, "names"), ...this.hints(entry) };
    });
    if (refutations.length !== 1) throw form.fault("one refute must follow the theorems");
    form.end();
    return { theorems, ...refutations[0] };
  }

  private hints(form: Form): Rules.Hints {
    const unfolded = this.terms(form, "unfold");
    const uses = form.each("use", (entry) => {
      return { theorem: entry.symbol(), terms: entry.rest().map((item) => this.reader.read(item)) };
    });
    return { unfolded, uses };
  }

  private invariant(form: Form): Rules.Invariant {
    const atom = this.term(form);
    if (!isPredicateCall(atom) || !atom.operands.every(isVariable)) {
      throw form.fault("an invariant is of a predicate at variables");
    }

    const flags = form.each("flag", (entry) => {
      this.requireVersionOf(entry);
      return { name: this.variable(entry), location: this.term(entry) };
    });
    const footprints = this.version < 4 ? [] : this.variables(form, "footprints");
    const pure = this.terms(form, "pure");
    const allocations = form.each("allocates", (entry) => {
      return { location: this.term(entry), condition: this.term(entry) };
    });
    const isPrecise = this.version > 2 && form.isAt("precise");
    const precise = isPrecise ? this.variables(form, "precise") : undefined;
    return {
      predicate: atom.symbol,
      parameters: atom.operands,
      flags,
      footprints,
      pure,
      allocations,
      precise,
    };
  }

  private lemma(form: Form): Rules.Lemma {
    const name = form.symbol();
    const statement: Rules.Sequent = {
      variables: this.variables(form, "for"),
      ...this.heap(form),
      avoided: form.each("avoids", (entry) => {
        return { atom: numeralOf(entry.next()), location: this.term(entry) };
      }),
      conclusion: form.each("entails", (entry) => {
        return { existentials: this.variables(entry, "some"), ...this.heap(entry) };
      }),
    };

    const row = form.clause("by");
    if (this.version === 1 || row.length !== 1 || row[0][0] !== "assumed") {
      return { name, statement, derivation: unwind(this.steps(row, form)) };
    }
    const assumption = new Form(row[0]).whole((grant) => assumptionOf(grant, this.assumptions));
    return { name, statement, derivation: { rule: "assumed", assumption } };
  }

  private heap(form: Form): Pick<Heap, "pure" | "atoms"> {
    return { pure: this.terms(form, "pure"), atoms: this.terms(form, "heap") };
  }

  /** The rest of the form. */
  private *cases(form: Form): Recursion<Rules.Case[]> {
    const cases: Rules.Case[] = [];

    while (form.isAt("case")) {
      const entry = new Form(form.next());
      const variables = this.variables(entry, "names");
      cases.push({ variables, derivation: yield* descend(this.steps(entry.rest(), entry)) });
    }
    form.end();
    return cases;
  }

  private *steps(row: readonly SExpression[], owner: Form): Recursion<Rules.Derivation> {
    const last = row.at(-1);
    if (last === undefined) throw owner.fault("a derivation is missing");

    const prefixes = row
      .slice(0, -1)
      .map((step) => new Form(step).whole((one) => this.prefix(one)));
    const form = new Form(last);
    const end = yield* this.lastStep(form);
    form.end();
    return prefixes.reduceRight((derivation, prefix) => prefix(derivation), end);
  }

  private prefix(form: Form): Prefix {
    this.requireVersionOf(form);
    switch (form.tag) {
      case "fold": {
        const step = {
          call: this.term(form),
          case: numeralOf(form.next()),
          ...this.instance(form),
        };
        return (derivation) => ({ rule: "fold", ...step, derivation });
      }
      case "choose": {
        const variables = this.variables(form, "names");
        const conditions = this.terms(form, "pure");
        if (conditions.length !== 1) throw form.fault("choose takes one condition");
        return (derivation) => ({
          rule: "choose",
          variables,
          condition: conditions[0],
          derivation,
        });
      }
      case "footprint": {
        const atom = numeralOf(form.next());
        const name = this.variable(form);
        return (derivation) => ({ rule: "footprint", atom, name, derivation });
      }
      case "apply": {
        const step = this.application(form);
        const variables = this.variables(form, "names");
        return (derivation) => ({ rule: "apply", ...step, cases: [{ variables, derivation }] });
      }
      case "reshare": {
        const atoms = form.clause("atoms").map(numeralOf);
        const fractions = this.terms(form, "terms");
        return (derivation) => ({ rule: "reshare", atoms, fractions, derivation });
      }
      case "divide": {
        const step = { atom: numeralOf(form.next()), variables: this.variables(form, "names") };
        const condition = and(this.terms(form, "pure"));
        return (derivation) => ({ rule: "divide", ...step, condition, derivation });
      }
      case "drop": {
        const atom = numeralOf(form.next());
        return (derivation) => ({ rule: "drop", atom, derivation });
      }
      case "recast": {
        const step = { atom: numeralOf(form.next()), result: this.term(form) };
        return (derivation) => ({ rule: "recast", ...step, derivation });
      }
      case "wrap": {
        const step = { range: this.term(form), case: numeralOf(form.next()) };
        const instance = this.instance(form);
        return (derivation) => ({ rule: "wrap", ...step, ...instance, derivation });
      }
      case "gather": {
        const step = { range: this.term(form), variables: this.variables(form, "names") };
        const images = form.each("image", (entry) => this.image(entry));
        return (derivation) => ({ rule: "gather", ...step, images, derivation });
      }
      default:
        throw form.fault("no step can follow this");
    }
  }

  private image(form: Form): Rules.Image {
    return {
      atom: numeralOf(form.next()),
      range: this.term(form),
      variables: this.variables(form, "names"),
      forth: this.terms(form, "forth"),
      back: this.terms(form, "back"),
      cases: unwind(this.cases(form)),
    };
  }

  private *lastStep(form: Form): Recursion<Rules.Derivation> {
    this.requireVersionOf(form);
    switch (form.tag) {
      case "absurd":
        return { rule: "absurd" };
      case "close":
        return { rule: "close", disjunct: numeralOf(form.next()), ...this.instance(form) };
      case "unfold":
        return { rule: "unfold", atom: numeralOf(form.next()), cases: yield* this.cases(form) };
      case "apply": {
        const step = this.application(form);
        return { rule: "apply", ...step, cases: yield* this.cases(form) };
      }
      case "package":
        return {
          rule: "package",
          disjunct: numeralOf(form.next()),
          cases: yield* this.cases(form),
        };
      case "modus-ponens": {
        const step = { wand: numeralOf(form.next()), case: numeralOf(form.next()) };
        const instance = this.instance(form);
        return { rule: "modus-ponens", ...step, ...instance, cases: yield* this.cases(form) };
      }
      case "pick": {
        const step = { atom: numeralOf(form.next()), range: this.term(form) };
        const terms = this.terms(form, "terms");
        return { rule: "pick", ...step, terms, cases: yield* this.cases(form) };
      }
      case "split":
        return {
          rule: "split",
          condition: this.term(form),
          whenTrue: yield* descend(this.steps(form.clause("then"), form)),
          whenFalse: yield* descend(this.steps(form.clause("else"), form)),
        };
      default:
        throw form.fault("no derivation can end with this");
    }
  }

  private requireVersionOf(form: Form): void {
    if (this.version < 4 && TAGS_SINCE_4.has(form.tag)) throw form.fault("this needs version 4");
  }

  private application(form: Form): Omit<Rules.Apply, "rule" | "cases"> {
    const lemma = form.symbol();
    const fractions = this.version < 3 ? [] : this.terms(form, "share");
    if (fractions.length > 1) throw form.fault("share takes one fraction");
    return { lemma, share: fractions.at(0), ...this.instance(form) };
  }

  private instance(form: Form): Rules.Instance {
    const terms = this.terms(form, "terms");
    const atoms = form.clause("atoms").map(numeralOf);
    return { terms, atoms, takes: this.version === 1 ? [] : form.clause("takes").map(numeralOf) };
  }

  private term(form: Form): Term {
    return this.reader.read(form.next());
  }

  private terms(form: Form, tag: string): Term[] {
    return form.clause(tag).map((item) => this.reader.read(item));
  }

  private variable(form: Form): Variable {
    const term = this.term(form);
    if (!isVariable(term)) throw form.fault("a variable is expected");
    return term;
  }

  private variables(form: Form, tag: string): Variable[] {
    return form.clause(tag).map((item) => {
      const term = this.reader.read(item);
      if (isVariable(term)) return term;
      throw malformed("a variable is expected", item);
    });
  }
}

function isVariable(term: Term): term is Variable {
  return term.kind === "variable";
}
