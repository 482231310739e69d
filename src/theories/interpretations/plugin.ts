/**
 * Models of a query with abstract predicates. A model may give them any meaning, so each is replaced
 * by a simple formula, and the other procedures get the result. Their `unsat` shows nothing.
 */
import type { Budget } from "../../logic/budget.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { isAbstractCall } from "../../logic/heap.js";
import type { Model } from "../../logic/model.js";
import { redefineReachable } from "../../logic/redefinition.js";
import { instantiate } from "../../logic/substitution.js";
import {
  definitionOf,
  isRecursiveFunction,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../../logic/symbols.js";
import { call, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { incomplete, satisfiable, startSearch, type Verdict } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";
import { meaningOf, TEMPLATES } from "./meanings.js";
import {
  abstractPredicatesIn,
  type Meanings,
  meaningsUnder,
  type Prescriptions,
  prescriptionsOf,
} from "./prescriptions.js";

const FIRST_TURN_MILLISECONDS = 1000;
const FIRST_TRY_MILLISECONDS = 60;

const NO_MEANING = incomplete("no simple meaning of the abstract predicates gave a model");

const NO_PRESCRIPTIONS: Prescriptions = new Map();

export const interpretationsPlugin: Plugin = {
  solve(query, context) {
    const { assertions, layers } = query;
    const predicates = abstractPredicatesIn([...assertions, ...reachableBodies(assertions)]);
    const prescribed = prescriptionsOf(context.lemmas?.assumptions ?? [], predicates);
    const pending = [...(prescribed.size > 0 ? [prescribed] : []), NO_PRESCRIPTIONS].flatMap(
      (prescriptions) =>
        TEMPLATES.map((template) => ({ prescriptions, template, time: FIRST_TRY_MILLISECONDS })),
    );

    const run = async (budget: Budget): Promise<Verdict> => {
      while (pending.length > 0) {
        const [{ prescriptions, template, time }] = pending;
        const meanings = meaningsUnder(prescriptions, predicates, (one) =>
          meaningOf(one, template, layers),
        );
        const concrete = { ...query, assertions: interpreted(assertions, meanings) };

        const verdict = await budget.turn(time, (turn) => context.solve(concrete, turn));
        if (verdict?.answer === "sat") {
          return satisfiable(withMeanings(await verdict.model(budget), meanings));
        }

        budget.check();
        pending.shift();
        if (verdict === undefined) pending.push({ prescriptions, template, time: 2 * time });
      }
      return NO_MEANING;
    };
    return startSearch(run, FIRST_TURN_MILLISECONDS, context.budget);
  },
};

/** The assertions with each abstract call replaced, in copies of the definitions too. */
function interpreted(assertions: readonly Term[], meanings: Meanings): Term[] {
  const counterparts = new WeakMap<RecursiveFunction, RecursiveFunction>();

  const replace = (root: Term): Term =>
    foldTerm<Term>(root, (term, operands) => {
      if (isAbstractCall(term)) return instantiate(meanings.get(term.symbol)!.open, operands);
      if (term.kind !== "call" || !isRecursiveFunction(term.symbol)) {
        return withOperands(term, operands);
      }
      const isAffected = hasFeature(term.symbol, Feature.abstract);
      return call(isAffected ? counterparts.get(term.symbol)! : term.symbol, operands);
    });

  redefineReachable(assertions, {
    counterparts,
    declare: ({ kind, name, domain, range }) => newRecursiveFunction(kind, name, domain, range),
    define: (original) => {
      const { parameters, body } = definitionOf(original);
      return { parameters, body: replace(body) };
    },
  });
  return assertions.map(replace);
}

function withMeanings(model: Model, meanings: Meanings): Model {
  const functions = new Map(model.functions);
  for (const [predicate, meaning] of meanings) functions.set(predicate, meaning.closedBy(model));
  return { ...model, functions };
}
