/** What dist/slsmt.cjs exports to the scripts in bin/. */
export { main } from "./cli/main.js";

export async function serve(): Promise<void> {
  (await import("./library/server.js")).serve();
}
