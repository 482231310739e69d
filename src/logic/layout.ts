/** Prints an S-expression on several lines, for a person to read. */
import { printSExpression, type SExpression } from "./s-expression.js";

const WIDTH = 100;
/** Deeper lists are indented no further, or the text would grow with the square of its depth. */
const MOST_INDENTATION = 48;

/** A list that is too wide has its leading words on one line, and each other item on its own. */
export function layOut(root: SExpression): string {
  const lines: string[] = [];
  const pending: ({ expression: SExpression; indentation: number } | ")")[] = [
    { expression: root, indentation: 0 },
  ];

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (next === ")") {
      lines[lines.length - 1] += next;
      continue;
    }

    const { expression, indentation } = next;
    const margin = " ".repeat(Math.min(indentation, MOST_INDENTATION));
    if (typeof expression === "string" || fits(expression, WIDTH - margin.length)) {
      lines.push(margin + printSExpression(expression));
      continue;
    }

    const firstList = expression.findIndex((item) => typeof item !== "string");
    const words = firstList < 0 ? expression : expression.slice(0, firstList);
    lines.push(`${margin}(${words.join(" ")}`);
    pending.push(")");
    for (const item of expression.slice(words.length).reverse()) {
      pending.push({ expression: item, indentation: indentation + 2 });
    }
  }
  return lines.join("\n");
}

function fits(root: SExpression, room: number): boolean {
  const parts = [root];

  for (const part of parts) {
    room -= typeof part === "string" ? part.length : part.length + 1;
    if (room < 0) return false;
    if (typeof part !== "string") for (const item of part) parts.push(item);
  }
  return true;
}
