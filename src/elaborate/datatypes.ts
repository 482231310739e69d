/** Datatype declarations in their three forms: single, mutual, and that of z3 before 2.6. */
import { sortParametersOf } from "../logic/sort-parameters.js";
import {
  applySort,
  type ConstructorDeclaration,
  type Sort,
  type SortSymbol,
} from "../logic/sorts.js";
import type {
  DatatypeConstructorContext,
  DatatypeContext,
  DeclareDatatypeContext,
  DeclareDatatypesContext,
  SymbolContext,
} from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { nameOf } from "../syntax/tokens.js";
import { addConstructor } from "./datatype-functions.js";
import type { Environment } from "./environment.js";
import { distinctNames, smallNumeral } from "./lexemes.js";
import { counted } from "./operator-use.js";
import { addSortSymbol, sortParameters } from "./sort-declarations.js";
import { elaborateSort, type LocalSorts } from "./sorts.js";
import { checkDatatypes } from "./well-foundedness.js";

/** A datatype whose name is declared and whose constructors are still to be read. */
interface Draft {
  readonly name: SymbolContext;
  readonly symbol: SortSymbol;
  readonly parameters: LocalSorts;
  readonly constructors: readonly DatatypeConstructorContext[];
}

export function declareDatatype(node: DeclareDatatypeContext, environment: Environment): void {
  completeGroup([draftOf(node._name!, node._body!, environment)], new Map(), environment);
}

export function declareDatatypes(node: DeclareDatatypesContext, environment: Environment): void {
  if (node._oldStyle.length > 0) return declareOldStyle(node, environment);

  if (node._heads.length !== node._bodies.length) {
    const cause = `${counted(node._heads.length, "datatype")} named, but ${node._bodies.length} defined`;
    throw errorAt(node, "arity", cause);
  }

  const drafts = node._heads.map((head, index) => {
    const draft = draftOf(head._name!, node._bodies[index], environment);
    if (draft.symbol.arity === smallNumeral(head._arity!)) return draft;

    const parameters = counted(draft.symbol.arity, "parameter");
    throw errorAt(head, "arity", `${showName(draft.symbol.name)} is defined with ${parameters}`);
  });
  completeGroup(drafts, new Map(), environment);
}

function draftOf(name: SymbolContext, body: DatatypeContext, environment: Environment): Draft {
  const parameters = sortParameters(body._parameters);
  const symbol = addSortSymbol(name, "datatype", parameters.size, environment);
  return { name, symbol, parameters, constructors: body._constructors };
}

/** The group shares its parameters, and within it a datatype's bare name is applied to them. */
function declareOldStyle(node: DeclareDatatypesContext, environment: Environment): void {
  const parameters = sortParameters(node._parameters);
  const drafts = node._oldStyle.map(({ _name, _constructors }) => {
    const symbol = addSortSymbol(_name!, "datatype", parameters.size, environment);
    return { name: _name!, symbol, parameters, constructors: _constructors };
  });

  const operands = [...parameters.values()];
  const bareNames = new Map(drafts.map(({ symbol }) => [symbol.name, applySort(symbol, operands)]));
  completeGroup(drafts, bareNames, environment);
}

function completeGroup(
  drafts: readonly Draft[],
  shared: LocalSorts,
  environment: Environment,
): void {
  const group = drafts.map((draft) => draft.symbol);

  for (const draft of drafts) {
    const locals = new Map<string, Sort>([...shared, ...draft.parameters]);
    distinctNames(draft.constructors.map((node) => node._name!));

    const constructors = draft.constructors.map((node) =>
      readConstructor(node, locals, environment),
    );
    const parameters = [...draft.parameters.values()];
    draft.symbol.datatype = { parameters, constructors, group };
  }

  at(drafts[0].name, () => checkDatatypes(group));

  for (const { symbol, constructors } of drafts) {
    constructors.forEach((node, index) =>
      at(node, () => addConstructor(symbol, index, environment)),
    );
  }
}

function readConstructor(
  node: DatatypeConstructorContext,
  locals: LocalSorts,
  environment: Environment,
): ConstructorDeclaration {
  const fields = node._fields.map(({ _name, _declared }) => {
    const sort = elaborateSort(_declared!, environment, locals);
    if (sortParametersOf([sort]).length === 0) return { name: nameOf(_name!), sort };
    throw errorAt(
      _declared!,
      "bad-definition",
      "the parameters of a datatype must be bound by par",
    );
  });
  return { name: nameOf(node._name!), fields };
}
