/** What the bundle exports to the scripts in bin/. */
import type * as LateSessions from "./cli/stand-in/late-session.js";

export { main } from "./cli/main.js";

export async function serve(): Promise<void> {
  (await import("./library/server.js")).serve();
}

export async function compete(): Promise<void> {
  await (await import("./session/portfolio/worker.js")).compete();
}

export const openLateSession: typeof LateSessions.openLateSession = async (...operands) => {
  return (await import("./cli/stand-in/late-session.js")).openLateSession(...operands);
};
