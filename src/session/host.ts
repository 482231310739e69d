import type { Backend } from "../backend/backend.js";
import type { Position } from "../logic/diagnostics.js";
import type { Portfolio } from "./portfolio/portfolio.js";
import type { Supervisor } from "./supervisor.js";

/** The world outside a session. A channel is `stdout`, `stderr` or a file's path. */
export interface Host {
  readonly backend: Backend;
  /** Throws an `InputError` if the channel cannot be written to. */
  open(channel: string): void;
  write(channel: string, line: string): void;
  /** Is called after each error has been written, with its place in the script. */
  readonly showPlace?: (place: Position) => Promise<void>;
  /** Without one, only time stops a search. */
  readonly supervisor?: Supervisor;
  /** Without one, a check runs on this thread alone. */
  readonly portfolio?: Portfolio;
}
