// The rows on bags and sets. A row gives lines of the table.
import { FAMILIES } from "../collections/families.js";
import { showRatio } from "../figures.js";
import { SLSMT } from "../program.js";
import { runScript, saveScript } from "./processes.js";

const BAGS = 100;
const REPEATS = 3;
const MOST_SECONDS = 0.8;

function bags(corpus) {
  const commands = [...FAMILIES["bag-inclusions"](BAGS, 1), "(check-sat)"];
  const script = saveScript("bags", commands.join("\n"));
  const { stdout, seconds } = runScript(SLSMT, script, REPEATS);
  if (stdout.trim() !== "sat") throw new Error(`${script} was answered ${stdout}`);

  return [
    {
      work: `${BAGS} bags with an element each`,
      measured: showRatio(seconds, corpus.nodeStart(), "`node -e 0`"),
      target: `${MOST_SECONDS} s`,
      isMet: seconds <= MOST_SECONDS,
    },
  ];
}

export const COLLECTION_ROWS = { bags };
