/**
 * The embedded backend: z3's WebAssembly build as a program that speaks SMT-LIB on its standard
 * streams. Its one argument is the cap on memory in megabytes, or else z3's own flags follow.
 */
import { AS_Z3, END_OF_REQUEST } from "../protocol.js";
import { loadZ3 } from "./z3.js";

/** z3 exits with this when it passes its cap. */
const MEMOUT_STATUS = 101;

/** Hands over whole requests, because z3 cannot resume in the middle of a command. */
function serve(answer: (request: string) => string): void {
  let request = "";
  let partialLine = "";

  process.stdin.setEncoding("utf8").on("data", (chunk: string) => {
    const lines = chunk.split("\n");
    lines[0] = partialLine + lines[0];
    partialLine = lines.pop() ?? "";

    for (const line of lines) {
      request += `${line}\n`;
      if (!line.startsWith(`(echo "${END_OF_REQUEST}`)) continue;

      process.stdout.write(answer(request));
      request = "";
    }
  });
  process.stdin.on("end", () => process.exit());
}

/** Node's own report would begin with a line of the module's source. */
process.on("uncaughtException", (error: Error | number) => {
  if (typeof error === "number") error = new Error("z3 threw an exception");

  const isMemout = "status" in error && error.status === MEMOUT_STATUS;
  process.stderr.write(`${isMemout ? "out of memory" : error.message}\n`);
  process.exit(1);
});

const [first, ...flags] = process.argv.slice(2);
if (first === AS_Z3) process.exit(await (await import("./command-line.js")).runAsZ3(flags));

const evaluate = await loadZ3(Number(first ?? Infinity));
serve((request) => evaluate(Buffer.from(request)));
