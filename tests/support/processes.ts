// Watches the processes that a test has started, through Linux's /proc.
import { readdirSync, readFileSync } from "node:fs";

function statusOf(id: number) {
  try {
    const [, name, rest] = /\((.*)\) (.*)/s.exec(readFileSync(`/proc/${id}/stat`, "utf8"));
    const [state, parent] = rest.split(" ");
    return { id, name, state, parent: Number(parent) };
  } catch {
    return undefined;
  }
}

/** One that has ended and waits to be reaped does not count. */
export function isRunning(id: number) {
  return (statusOf(id)?.state ?? "Z") !== "Z";
}

export function descendantsOf(root: number) {
  const all = readdirSync("/proc").flatMap((name) => statusOf(Number(name)) ?? []);
  const below = (id) => {
    return all.filter(({ parent }) => parent === id).flatMap((it) => [it, ...below(it.id)]);
  };
  return below(root);
}

/** The solvers under the shells that watch over them. */
export function backendsOf(root: number) {
  const all = descendantsOf(root);
  return all.filter(({ name, parent }) => name !== "sh" && statusOf(parent)?.name === "sh");
}
