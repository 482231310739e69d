/** `--draw`: chooses the picture for an answer, and writes it as DOT or as SVG. */
import { writeFileSync } from "node:fs";
import { isLinearSort } from "../../logic/blocks.js";
import { BudgetExhausted } from "../../logic/budget.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { hasOverlaidLayers } from "../../logic/model.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { explainReason, GiveUp } from "../../logic/verdict.js";
import { budgetOf, type Outcome } from "../../session/check.js";
import type { Options } from "../../session/options.js";
import { fileCause } from "../file-errors.js";
import { writeLine } from "../output.js";
import { drawAddressLine } from "./address-line.js";
import { NoPicture } from "./dot.js";
import { drawHeap } from "./heap.js";
import { drawHomomorphism, isHomomorphism } from "./homomorphism.js";

/** Tells whether the file was written. If not, standard error says why. */
export async function draw(outcome: Outcome | undefined, options: Options): Promise<boolean> {
  const path = options.draw;

  try {
    const dot = await pictureOf(outcome, options);
    save(path, /\.svg$/i.test(path) ? await renderSvg(dot) : dot);
    return true;
  } catch (error) {
    writeLine("stderr", `slsmt: ${path} was not drawn: ${causeOf(error)}`);
    return false;
  }
}

async function pictureOf(outcome: Outcome | undefined, options: Options): Promise<string> {
  if (outcome === undefined) throw new NoPicture("no check was answered");

  const { answer, query } = outcome;
  if (answer.answer === "unknown") throw new NoPicture("the last answer was unknown");
  if (!query.assertions.some((assertion) => hasFeature(assertion, Feature.spatial))) {
    throw new NoPicture("the last check does not speak of a heap");
  }

  if (answer.answer === "unsat") {
    const proof = answer.evidence === "procedure" ? answer.proof?.() : answer.sketch?.();
    if (proof !== undefined && isHomomorphism(proof)) return drawHomomorphism(proof);
    throw new NoPicture("the last answer has no model, and its proof is not a homomorphism");
  }

  if (answer.isOversized) throw new NoPicture("the model is too large for a picture");

  const model = await answer.model(budgetOf(options));
  const constants = constantsOf(query.assertions);

  // Other sorts of location have no place on the line, and boxes cannot show a run.
  const sorts = new Set(model.heap.map(({ location }) => location.sort));
  for (const { sort } of model.runs ?? []) sorts.add(sort);

  const [sort] = sorts;
  const hasBlocks = query.assertions.some((assertion) => hasFeature(assertion, Feature.block));
  if (hasBlocks && sorts.size === 1 && isLinearSort(sort) && !hasOverlaidLayers(query.layers)) {
    return drawAddressLine(model, sort, constants);
  }
  if (model.runs?.length) throw new NoPicture("the model has blocks beside overlaid cells");
  return drawHeap(model, query.layers, constants);
}

/** Those of the assertions and of the definitions that they call, nil aside. */
function constantsOf(assertions: readonly Term[]): Variable[] {
  const inDefinitions = constantsOfDefinitions(reachableDefinitions(assertions));
  const mentioned = new Set([...freeVariables(assertions), ...inDefinitions]);
  return [...mentioned].filter((variable) => !isNil(variable));
}

async function renderSvg(dot: string): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  const svg = (await instance()).renderString(dot, { format: "svg" });

  // Given a list of fonts, Graphviz would not know how wide the letters are.
  return svg.replaceAll('font-family="Arial"', 'font-family="Arial,Helvetica,sans-serif"');
}

function save(path: string, picture: string): void {
  try {
    writeFileSync(path, picture);
  } catch (error) {
    throw new NoPicture(fileCause(error));
  }
}

function causeOf(error: unknown): string {
  if (error instanceof NoPicture || error instanceof BudgetExhausted) return error.message;
  if (error instanceof GiveUp) return explainReason(error.reason);
  throw error;
}
