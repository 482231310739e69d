// What each response claims by docs/language.md, as formulas that have a model or have none.
import { isSpatial } from "../../../src/logic/terms.js";
import { freeVariables } from "../../../src/logic/traversal.js";
import { queryOf } from "../../support/scripts.js";
import type { Exchange } from "./client.js";
import { claimsOfModel } from "./models.js";
import {
  callOf,
  constantsIn,
  exists,
  isHeaded,
  opened,
  print,
  printAll,
  read,
  replaced,
  wordsIn,
} from "./syntax.js";

export interface Claim {
  /** What it would mean if the claim were false. */
  fault: string;
  /** Declarations and assertions that are claimed to have no model, */
  unsatisfiable?: unknown[];
  /** or to have one. */
  satisfiable?: unknown[];
  /** A claim about the form of a response is settled at once. */
  holds?: boolean;
}

/** As `check-entail` denies its right side, so that its proof is one of the same problem. */
function not(formula) {
  if (isHeaded(formula, "not")) return formula[1];
  if (formula === "true" || formula === "false") return String(formula === "false");
  return ["not", formula];
}

const asserted = (...formulas) => formulas.map((formula) => ["assert", formula]);
const formulasIn = (scope) => scope.filter(([name]) => name === "assert").map(([, one]) => one);

/** An unknown is an abstract predicate to every command but `get-definitions`. */
export function declarationsIn(scope) {
  return scope
    .filter(([name]) => /^(declare-|define-|set-)/.test(name))
    .map((command) => {
      if (command[0] !== "declare-unknown") return command;
      return ["declare-pred", command[1], command[2].map(([, sort]) => sort)];
    });
}

function termOf(declarations, formula) {
  return queryOf(printAll([...declarations, ...asserted(formula)])).assertions[0];
}

/** What a command for verifiers sees: no assertion with a spatial atom. */
export function contextIn(scope) {
  const declarations = declarationsIn(scope);
  const facts = formulasIn(scope).filter((formula) => !isSpatial(termOf(declarations, formula)));
  return [...declarations, ...asserted(...facts)];
}

/** Asserts formulas for some values of the variables, which hide constants of their names. */
export function forSome(variables, ...formulas) {
  const witnesses = variables.map(([name, sort]) => ["declare-const", `${name}!some`, sort]);
  const bindings = variables.map(([name]) => [name, `${name}!some`]);
  const bound = formulas.map((formula) =>
    bindings.length > 0 ? ["let", bindings, formula] : formula,
  );

  // The 2014 dialect makes an index existential if only a denial mentions it.
  const mentions = bindings.map(([, witness]) => ["=", witness, witness]);
  return [...witnesses, ...asserted(...bound, ...mentions)];
}

function entails(context, left, right, fault, variables = []): Claim {
  return { fault, unsatisfiable: [...context, ...forSome(variables, left, not(right))] };
}

function mentionsOnly(declarations, formula, allowed: string[], fault): Claim {
  const declared = constantsIn(declarations).map(([name]) => name);
  const mentioned = [...freeVariables([termOf(declarations, formula)])].map(({ name }) => name);
  const holds = mentioned.every((name) => allowed.includes(name) || !declared.includes(name));
  return { fault, holds };
}

function verdict(response: string, script): Claim[] {
  const fault = `the answer is ${response}`;
  if (["unsat", "valid"].includes(response)) return [{ fault, unsatisfiable: script }];
  return ["sat", "invalid"].includes(response) ? [{ fault, satisfiable: script }] : [];
}

/** The problem that a check is about, as a script for `check-sat`. */
export function problemOf({ command: [name, ...operands], scope }: Exchange) {
  if (name === "check-sat") return [...declarationsIn(scope), ...asserted(...formulasIn(scope))];
  return [...contextIn(scope), ...asserted(operands[0], not(operands[1]))];
}

function check(exchange: Exchange): Claim[] {
  const problem = problemOf(exchange);
  const model = exchange.details["get-model"];
  return [...verdict(exchange.response, problem), ...(model ? claimsOfModel(model, problem) : [])];
}

function lemma({ command: [, , variables, left, right], scope, response }: Exchange) {
  return verdict(response, entails(contextIn(scope), left, right, "", variables).unsatisfiable);
}

const withoutBorrows = (formula) =>
  replaced(formula, (part) => (isHeaded(part, "borrow") ? "sep.emp" : undefined));

/** What holds of a heap that has all the borrows of a formula. */
function lent(formula) {
  if (isHeaded(formula, "borrow")) return ["wsep", formula[1], "true"];
  if (isHeaded(formula, "ite")) return ["ite", formula[1], ...formula.slice(2).map(lent)];
  return isHeaded(formula, "and", "sep") ? ["and", "true", ...formula.slice(1).map(lent)] : "true";
}

const hasBorrow = (formula) => wordsIn(formula).includes("borrow");
const isCertain = ({ details }: Exchange) => /invalid/.test(details[":reason-unknown"] ?? "");

function frame(exchange: Exchange): Claim[] {
  const { command, scope, response } = exchange;
  const [, name, left, right, , join = "sep"] = command;
  const [unknowns, wanted] = opened(right);
  const context = contextIn(scope);

  // With an unknown, a frame holds only under requirements that are never printed.
  if (scope.some(([kind]) => kind === "declare-unknown")) return [];

  if (response === "fail") {
    if (!isCertain(exchange) || hasBorrow(right)) return [];
    const satisfiable = [...context, ...asserted(left, not([join, right, "true"]))];
    return [{ fault: "there is said to be no frame", satisfiable }];
  }

  const defined = [...context, ...read(response)];

  // A macro, or a connective with one operand, may hide the `exists` of the right side.
  const [, , parameters] = defined.at(-1);
  const rest =
    unknowns.length > 0 ? callOf(name, unknowns) : exists(parameters, callOf(name, parameters));
  const whole = exists(unknowns, [join, withoutBorrows(wanted), rest]);
  const claims = [entails(defined, left, whole, "the frame does not complete the right side")];
  if (!hasBorrow(right)) return claims;

  return [...claims, entails(defined, rest, lent(wanted), "the frame lacks a borrow", unknowns)];
}

function abduction({ command: [, missing, name, left, right], scope, response }: Exchange) {
  if (response === "fail") return [];

  const defined = [...contextIn(scope), ...read(response)[0]];
  const [given, whole] = [
    ["sep", left, missing],
    ["sep", withoutBorrows(right), name],
  ];
  return [
    entails(defined, given, whole, "what is abduced does not suffice"),
    { fault: "what is abduced is contradictory", satisfiable: [...defined, ...asserted(given)] },
  ];
}

function consequence({ command: [, name, parameters, formula], scope, response }: Exchange) {
  if (response === "fail") return [];

  const defined = [...contextIn(scope), ...read(response)];
  const result = callOf(name, parameters);
  const holds = !isSpatial(termOf(declarationsIn(defined), exists(parameters, result)));
  return [
    { fault: "the consequence is spatial", holds },
    entails(defined, formula, result, "the consequence does not follow", parameters),
  ];
}

function join({ command: [, name, parameters, ...states], scope, response }: Exchange) {
  if (response === "fail") return [];

  const defined = [...contextIn(scope), ...read(response)];
  const result = callOf(name, parameters);
  const closed = exists(parameters, result);
  return [
    mentionsOnly(declarationsIn(defined), closed, [], "the join mentions a constant"),
    ...states.map((one) => entails(defined, one, result, "a state is not in the join", parameters)),
  ];
}

/** The words of the formulas, and those of all definitions, which the formulas may reach. */
function vocabularyOf(declarations, formulas) {
  return wordsIn([formulas, declarations.filter(([name]) => name.startsWith("define-"))]);
}

function isShared(declarations, formula, before, after): Claim {
  const [first, second] = [before, after].map((side) => vocabularyOf(declarations, side));
  const shared = first.filter((word) => second.includes(word));
  return mentionsOnly(declarations, formula, shared, "the interpolant has a local constant");
}

function interpolant(exchange: Exchange): Claim[] {
  const { command, scope, response } = exchange;
  const [, name, goal] = command;
  const given = ["and", "true", ...formulasIn(scope)];

  if (response === "fail") {
    const satisfiable = [...declarationsIn(scope), ...asserted(given, not(goal))];
    return isCertain(exchange) ? [{ fault: "there is said to be none", satisfiable }] : [];
  }

  const defined = [...declarationsIn(scope), ...read(response)];
  return [
    isShared(declarationsIn(scope), read(response)[0].at(-1), given, goal),
    entails(defined, given, name, "the assertions do not entail the interpolant"),
    entails(defined, name, goal, "the interpolant does not entail the goal"),
  ];
}

/** Precondition: each assertion is named, and is a part. */
function sequence({ command: [, ...names], scope, response }: Exchange): Claim[] {
  const named = new Map(formulasIn(scope).map(([, formula, , name]) => [name, formula]));
  const parts = names.map((name) => named.get(name));
  if (response === "fail" || parts.includes(undefined)) return [];
  if (formulasIn(scope).length !== new Set(names).size) return [];

  const declarations = declarationsIn(scope);
  const cuts = read(response)[0];
  const steps = parts.map((part, at) => {
    const given = ["and", cuts[at - 1] ?? "true", part];
    return entails(declarations, given, cuts[at] ?? "false", "a step does not follow");
  });
  const forms = cuts.map((cut, at) => {
    return isShared(declarations, cut, parts.slice(0, at + 1), parts.slice(at + 1));
  });
  return [...forms, ...steps];
}

/** The requirements that mention a frame are left out, as its unknown is not among the definitions. */
function definitions({ scope, response }: Exchange): Claim[] {
  if (response === "fail") return [];

  const unknowns = scope.filter(([name]) => name === "declare-unknown");
  const frames = scope.filter((command) => wordsIn(command).some((word) => /^rest!/.test(word)));
  const known = scope.filter((command) => ![...unknowns, ...frames].includes(command));
  const usesFrame = (command) => frames.some(([, name]) => wordsIn(command).includes(name));
  const defined = [...contextIn(known.filter((one) => !usesFrame(one))), ...read(response)];

  const requirements = scope.filter((one) => one[0] === "require-entail" && !usesFrame(one));
  const preconditions = unknowns.filter(([, , , role]) => role === "pre");
  return [
    ...requirements.map(([, left, right]) => {
      return entails(defined, left, right, `${print(left)} does not entail ${print(right)}`);
    }),
    ...preconditions.map(([, name, parameters]) => ({
      fault: `the precondition ${name} is contradictory`,
      satisfiable: [...defined, ...forSome(parameters, callOf(name, parameters))],
    })),
  ];
}

/** A command that ends in `-next` is judged as the one that it goes on from. */
export const CLAIMS: Record<string, (exchange: Exchange) => Claim[]> = {
  "check-sat": check,
  "check-entail": check,
  "prove-lemma": lemma,
  "get-frame": frame,
  "get-biabduct": abduction,
  "get-pure": consequence,
  "get-join": join,
  "get-interpolant": interpolant,
  "get-interpolants": sequence,
  "get-definitions": definitions,
};
