/** Reads measurements back from the JSON of a node or a results file, which may be damaged. */
import { ANSWERS, type Measurement } from "./measurement.js";

/** The fields of a line of JSON. A line that holds no object has none. */
export function fieldsOf(line: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(line) };
  } catch {
    return {};
  }
}

export function asMeasurement(fields: Record<string, unknown>): Measurement | undefined {
  const { cause, seconds, host } = fields;
  const answer = ANSWERS.find((word) => word === fields.answer);
  if (answer === undefined || typeof host !== "string") return undefined;
  if (typeof seconds !== "number" || seconds < 0) return undefined;

  if (answer !== "error") return { answer, seconds, host };
  return typeof cause === "string" ? { answer, cause, seconds, host } : undefined;
}
