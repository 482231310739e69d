/**
 * The embedded backend: z3's WebAssembly build as a program that speaks SMT-LIB on its standard
 * streams. Its one argument is the cap on memory in megabytes. It calls z3 on the main thread,
 * because the package's asynchronous interface would start a thread before the first answer.
 */
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { END_OF_REQUEST } from "../protocol.js";

/** The part of the Emscripten module that is used here. Pointers are numbers. */
interface Z3Module {
  _Z3_mk_config(): number;
  _Z3_mk_context(configuration: number): number;
  _set_noop_error_handler(context: number): void;
  _malloc(size: number): number;
  _free(pointer: number): void;
  ccall(name: string, result: string | null, types: string[], operands: unknown[]): string;
  readonly HEAPU8: Uint8Array;
}

/** The module's memory is fixed at 2 GB, and z3 does not count all that it uses. */
const MOST_MEGABYTES = 1700;

/** z3 exits with this when it passes its cap. */
const MEMOUT_STATUS = 101;

async function loadZ3(megabytes: number): Promise<Z3Module> {
  // Most of the 35 MB of code never runs, so it need not be validated.
  setFlagsFromString("--wasm-lazy-validation");

  const require = createRequire(import.meta.url);
  const instantiate = require("z3-solver/build/z3-built.js") as (
    hooks: object,
  ) => Promise<Z3Module>;

  // Emscripten's own messages would hide the cause of a failure.
  const z3 = await instantiate({ printErr: () => {} });

  const cap = String(Math.min(megabytes, MOST_MEGABYTES));
  z3.ccall("Z3_global_param_set", null, ["string", "string"], ["memory_max_size", cap]);
  return z3;
}

/** The text goes on the heap: `ccall` would put it on the stack, which a long one overflows. */
function evaluate(z3: Z3Module, context: number, commands: string): string {
  const bytes = Buffer.from(`${commands}\0`);
  const pointer = z3._malloc(bytes.length);
  z3.HEAPU8.set(bytes, pointer);

  const reply = z3.ccall(
    "Z3_eval_smtlib2_string",
    "string",
    ["number", "number"],
    [context, pointer],
  );
  z3._free(pointer);
  return reply;
}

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

const z3 = await loadZ3(Number(process.argv[2] ?? MOST_MEGABYTES));
const context = z3._Z3_mk_context(z3._Z3_mk_config());
z3._set_noop_error_handler(context);
serve((request) => evaluate(z3, context, request));
