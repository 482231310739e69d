/** What the bundle exports to the scripts in bin/. */
export { main } from "./cli/main.js";

export async function serve(): Promise<void> {
  (await import("./library/server.js")).serve();
}

export async function compete(): Promise<void> {
  await (await import("./session/portfolio/worker.js")).compete();
}
