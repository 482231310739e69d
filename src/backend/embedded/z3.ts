/**
 * z3's WebAssembly build. It is called on the main thread, because the package's asynchronous
 * interface would start a thread before the first answer.
 */
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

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

/** Gives the responses to whole commands: z3 cannot resume in the middle of one. */
export type Evaluate = (commands: Buffer) => string;

/** The module's memory is fixed at 2 GB, and z3 does not count all that it uses. */
const MOST_MEGABYTES = 1700;

export async function loadZ3(
  megabytes: number,
  parameters: ReadonlyMap<string, string> = new Map(),
): Promise<Evaluate> {
  // Most of the 35 MB of code never runs, so it need not be validated.
  setFlagsFromString("--wasm-lazy-validation");

  const require = createRequire(import.meta.url);
  const instantiate = require("z3-solver/build/z3-built.js") as (
    hooks: object,
  ) => Promise<Z3Module>;

  // Emscripten's own messages would hide the cause of a failure.
  const z3 = await instantiate({ printErr: () => {} });

  const cap = String(Math.min(megabytes, MOST_MEGABYTES));
  for (const parameter of [...parameters, ["memory_max_size", cap]]) {
    z3.ccall("Z3_global_param_set", null, ["string", "string"], parameter);
  }

  const context = z3._Z3_mk_context(z3._Z3_mk_config());
  z3._set_noop_error_handler(context);
  return (commands) => evaluate(z3, context, commands);
}

/** The text goes on the heap: `ccall` would put it on the stack, which a long one overflows. */
function evaluate(z3: Z3Module, context: number, commands: Buffer): string {
  const pointer = z3._malloc(commands.length + 1);
  z3.HEAPU8.set(commands, pointer);
  z3.HEAPU8[pointer + commands.length] = 0;

  const reply = z3.ccall(
    "Z3_eval_smtlib2_string",
    "string",
    ["number", "number"],
    [context, pointer],
  );
  z3._free(pointer);
  return reply;
}
