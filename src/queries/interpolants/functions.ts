/** Projection for functions: Ackermann's reduction, with the model's choice for each pair of calls. */
import { equal, not } from "../../logic/builders.js";
import { isConstruction, isOperation, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Cube } from "./cube.js";

/** What is applied, where only congruence is known of it. An array that is read counts too. */
export function headOf(term: Term): object | undefined {
  if (isOperation(term, "select")) return term.operands[0];
  if (term.kind !== "call") return undefined;

  const { symbol, operands } = term;
  const isMisapplied = symbol.kind === "selector" && isConstruction(operands[0]);
  return symbol.kind === "declared" || isMisapplied ? symbol : undefined;
}

/** An innermost local call becomes another call with the same operands, or else a new constant. */
export async function nameCall(cube: Cube): Promise<boolean> {
  const subject = cube.localTerms.find((term) => headOf(term) !== undefined);
  if (subject === undefined) return false;

  const others = cube.terms.filter((term) => term !== subject && headOf(term) === headOf(subject));
  const equations = others.map(({ operands }) =>
    operands.map((operand, position) => equal(operand, subject.operands[position])),
  );
  await cube.valuation.values(equations.flat());

  const differences: Term[] = [];
  for (const [position, other] of others.entries()) {
    const own = equations[position];
    const truths = await cube.valuation.values(own);

    if (truths.every((truth) => truth === TRUE)) {
      // The other call may have this one among its operands.
      const isSimpler = !cube.isLocal(other);
      return isSimpler ? cube.replace(subject, other, own) : cube.replace(other, subject, own);
    }
    if (!own.includes(FALSE)) differences.push(not(own[truths.findIndex((one) => one !== TRUE)]));
  }
  return cube.replace(subject, cube.valuation.name(subject), differences);
}
