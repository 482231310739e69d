/** What `--trace`, `--verbosity`, `--only` and `--without` mean for dispatch. */
import type { Trace } from "../logic/trace.js";
import type { Environment } from "./dispatch.js";
import type { Options } from "./options.js";

export function steeringOf(
  { trace: topics, verbosity, only, without }: Options,
  diagnose: (line: string) => void,
): Pick<Environment, "trace" | "isChosen"> {
  const trace: Trace = verbosity > 0 ? { dispatch: diagnose } : {};
  for (const topic of topics) trace[topic] = diagnose;

  if (only.length + without.length === 0) return { trace };
  const isChosen = (name: string): boolean =>
    (only.length === 0 || only.includes(name)) && !without.includes(name);
  return { trace, isChosen };
}
