/** Test files share a process, so that its code stays compiled. This undoes what one of them changes. */
import { afterAll, vi } from "vitest";
import { superviseBudgets } from "../../src/logic/budget.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { closeSharedBackends } from "./scripts.js";

const rows = [...PLUGINS];

afterAll(async () => {
  PLUGINS.splice(0, Infinity, ...rows);
  superviseBudgets(() => undefined);
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await closeSharedBackends();
});
