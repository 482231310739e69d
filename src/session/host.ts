import type { Backend } from "../backend/backend.js";
import type { Portfolio } from "./portfolio/portfolio.js";
import type { Supervisor } from "./supervisor.js";

/** The world outside a session. A channel is `stdout`, `stderr` or a file's path. */
export interface Host {
  readonly backend: Backend;
  /** Throws an `InputError` if the channel cannot be written to. */
  open(channel: string): void;
  write(channel: string, line: string): void;
  /** Without one, only time stops a search. */
  readonly supervisor?: Supervisor;
  /** Without one, a check runs on this thread alone. */
  readonly portfolio?: Portfolio;
}
