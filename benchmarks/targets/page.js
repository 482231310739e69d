// Rewrites the marked parts of docs/performance.md.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { median, showTime } from "../figures.js";
import { ROOT } from "../program.js";
import { cactusPlot } from "./cactus.js";

const PAGE = `${ROOT}docs/performance.md`;
const PLOT = `${ROOT}docs/cactus.svg`;

export function markdownTable(headings, rows) {
  const lines = [headings, headings.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** `rewrite` maps the old text between the markers to the new. */
async function rewritePart(name, rewrite) {
  const [begin, end] = [`<!-- begin ${name} -->`, `<!-- end ${name} -->`];
  const page = readFileSync(PAGE, "utf8");
  const [from, to] = [page.indexOf(begin), page.indexOf(end)];
  if (from < 0 || to < from) throw new Error(`${PAGE} lacks the markers ${begin} and ${end}`);

  const part = rewrite(page.slice(from + begin.length, to));
  const text = `${page.slice(0, from)}${begin}\n\n${part}\n\n${page.slice(to)}`;
  writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}

function rowsOf(markdown) {
  const lines = markdown.split("\n").filter((line) => line.startsWith("|"));
  const cellsOf = (line) => line.split("|").slice(1, -1);
  return lines.slice(2).map((line) => cellsOf(line).map((cell) => cell.trim()));
}

/** Rows that were not measured stay as they are. */
export function writeTargets(headings, rows, machine) {
  return rewritePart("targets", (old) => {
    const byWork = new Map([...rowsOf(old), ...rows].map((cells) => [cells[0], cells]));
    return `${markdownTable(headings, [...byWork.values()])}\n\nMeasured on ${machine}.`;
  });
}

function divisionRow(name, attempts, nodeStart) {
  const count = (wanted) => attempts.filter(({ outcome }) => outcome === wanted).length;
  const times = attempts.map(({ seconds }) => seconds);
  const total = times.reduce((sum, seconds) => sum + seconds, 0);
  const middle = median(times);

  const counts = [attempts.length, count("solved"), count("wrong")];
  return [name, ...counts, showTime(middle), (middle / nodeStart).toFixed(1), showTime(total)];
}

export function writeDivisions(divisions, nodeStart) {
  const all = divisions.flatMap(({ attempts }) => attempts);
  const headings = ["Division", "Problems", "Solved", "Wrong", "Median", "× `node -e 0`", "Total"];
  const rows = [
    ...divisions.map(({ name, attempts }) => divisionRow(`\`${name}\``, attempts, nodeStart)),
    divisionRow("All", all, nodeStart),
  ];

  writeFileSync(PLOT, cactusPlot(all, nodeStart));
  return rewritePart("divisions", () => markdownTable(headings, rows));
}
