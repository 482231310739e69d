#!/usr/bin/env node
const { loadBundle, loadStandIn } = require("./load-bundle.js");

const [, program, ...commandLine] = process.argv;
const names = [program, process.argv0];

/** Spares an ordinary run the stand-in's bundle, which makes the exact test. */
const mayStandIn =
  /(^|[\s/\\])(z3|cvc5)[^/\\]*$/im.test(names.join("\n")) ||
  commandLine.some((word) => word.startsWith("--as")) ||
  "SLSMT_STARTED_AS_BACKEND" in process.env;

async function run() {
  const openSession = (...operands) => loadBundle().openLateSession(...operands);
  const code = mayStandIn
    ? await loadStandIn().standIn(names, commandLine, openSession)
    : undefined;
  return code ?? loadBundle().main(program, commandLine);
}

run().then(process.exit);
