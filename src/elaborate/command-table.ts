/** What each command of the grammar does. A new command is an alternative there and a row here. */
import { readString } from "../logic/s-expression.js";
import * as Tree from "../syntax/generated/SmtLibParser.js";
import { errorAt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import { givenName } from "./annotations.js";
import { checkEmpty, defineAutomaton } from "./automata.js";
import type { BareCommandName, Command } from "./commands.js";
import { declareDatatype, declareDatatypes } from "./datatypes.js";
import { declareConst, declareFun, declareHeap, declarePred } from "./declarations.js";
import { defineConst, defineFun } from "./definitions.js";
import { askedTerm, writtenFormula } from "./formulas.js";
import { defineRecursive } from "./recursive-definitions.js";
import { declareSort, declareSortParameter, defineSort } from "./sort-declarations.js";
import type { Environment } from "./environment.js";
import { attributeValueOf, smallNumeral } from "./lexemes.js";
import * as verifier from "./verifier-commands.js";

type Handler<Node, Result> = (node: Node, environment: Environment) => Result;
type NodeClass<Node> = new (context: Tree.CommandContext) => Node;
type Row = readonly [unknown, Handler<Tree.CommandContext, Command>];

function command<Node>(nodeClass: NodeClass<Node>, handle: Handler<Node, Command>): Row {
  return [nodeClass, (node, environment) => handle(node as Node, environment)];
}

/** A command that changes the environment and leaves the session nothing to do. */
function declaration<Node>(nodeClass: NodeClass<Node>, declare: Handler<Node, void>): Row {
  return command(nodeClass, (node, environment) => {
    declare(node, environment);
    return { kind: "declaration" };
  });
}

function setLogic(node: Tree.SetLogicContext, environment: Environment): void {
  if (environment.logic !== undefined) {
    throw errorAt(node, "bad-state", `the logic is already set to ${showName(environment.logic)}`);
  }
  environment.logic = nameOf(node._name!);
}

const HANDLERS = new Map([
  declaration(Tree.SetLogicContext, setLogic),
  declaration(Tree.DeclareSortContext, declareSort),
  declaration(Tree.DeclareSortParameterContext, declareSortParameter),
  declaration(Tree.DefineSortContext, defineSort),
  declaration(Tree.DeclareDatatypeContext, declareDatatype),
  declaration(Tree.DeclareDatatypesContext, declareDatatypes),
  declaration(Tree.DeclareHeapContext, declareHeap),
  declaration(Tree.DeclareConstContext, declareConst),
  declaration(Tree.DeclareFunContext, declareFun),
  declaration(Tree.DeclarePredContext, declarePred),
  declaration(Tree.DefineConstContext, defineConst),
  declaration(Tree.DefineFunContext, defineFun),
  declaration(Tree.DefineRecursiveContext, defineRecursive),
  declaration(Tree.DefineAutomatonContext, defineAutomaton),

  command(Tree.AssertCommandContext, ({ _formula }, environment) => ({
    kind: "assert",
    formula: writtenFormula(_formula!, "an assertion", environment),
    name: givenName(_formula!),
  })),
  command(Tree.CheckSatContext, ({ _assumptions }, environment) => ({
    kind: "check-sat",
    assumptions: _assumptions.map((node) => writtenFormula(node, "an assumption", environment)),
  })),
  command(Tree.GetValueContext, ({ _terms }, environment) => ({
    kind: "get-value",
    terms: _terms.map((node) => askedTerm(node, environment)),
  })),
  command(Tree.ChangeLevelContext, (node) => ({
    kind: firstWord(node) as "push" | "pop",
    levels: node._levels ? smallNumeral(node._levels) : 1,
  })),
  command(Tree.SetAttributeContext, (node) => ({
    kind: firstWord(node) as "set-option" | "set-info",
    keyword: firstWord(node._key!),
    value: node._value ? attributeValueOf(node._value) : node._date?.text,
  })),
  command(Tree.GetAttributeContext, (node) => ({
    kind: firstWord(node) as "get-option" | "get-info",
    keyword: firstWord(node._key!),
  })),
  command(Tree.EchoContext, ({ _message }) => ({
    kind: "echo",
    text: readString(_message!.text!),
  })),
  command(Tree.BareCommandContext, (node) => ({ kind: firstWord(node) as BareCommandName })),

  command(Tree.CheckEmptyContext, checkEmpty),
  command(Tree.CheckEntailContext, verifier.checkEntail),
  command(Tree.DeclareUnknownContext, verifier.declareUnknown),
  command(Tree.RequireEntailContext, verifier.requireEntail),
  command(Tree.GetDefinitionsContext, () => ({ kind: "get-definitions" })),
  command(Tree.StateLemmaContext, verifier.stateLemma),
  command(Tree.GetFrameContext, verifier.getFrame),
  command(Tree.GetFrameNextContext, () => ({ kind: "get-frame-next" })),
  command(Tree.GetJoinContext, verifier.getJoin),
  command(Tree.GetBiabductContext, verifier.getBiabduct),
  command(Tree.GetPureContext, verifier.getPure),
  command(Tree.GetInterpolantContext, verifier.getInterpolant),
  command(Tree.GetInterpolantNextContext, () => ({ kind: "get-interpolant-next" })),
  command(Tree.GetInterpolantsContext, verifier.getInterpolants),
]);

export function elaborateCommand(node: Tree.CommandContext, environment: Environment): Command {
  const handle = HANDLERS.get(node.constructor);
  if (handle === undefined) throw new Error(`the command ${firstWord(node)} has no handler`);
  return handle(node, environment);
}
