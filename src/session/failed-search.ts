import type { Elaborator } from "../elaborate/elaborator.js";
import { entryOf } from "../logic/containers.js";
import type { Layer } from "../logic/model.js";
import type { Unknown } from "../logic/verdict.js";
import type { Environment } from "./dispatch.js";
import type { Join } from "./reasons/culprit.js";
import type { NoResult } from "./reasons/no-result.js";
import type { Question } from "./verifier/renaming.js";

/** A command that printed `fail`, with all that it takes to find out why, later and on request. */
export interface FailedSearch {
  /** Absent if nothing can show that there is no result. */
  readonly wanted?: "frame" | "abduct";
  /** Why the search ended. */
  readonly cause: Unknown;
  readonly question: Question;
  readonly join: Join;
  readonly layers: readonly Layer[];
  readonly elaborator: Elaborator;
  readonly environment: Environment;
}

const inquests = new WeakMap<FailedSearch, NoResult>();

/** One for each search, so that all responses speak of one counter-model. */
export async function noResult(search: FailedSearch): Promise<NoResult> {
  const { NoResult } = await import("./reasons/no-result.js");
  return entryOf(inquests, search, () => new NoResult(search));
}
