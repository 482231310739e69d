import { defineConfig } from "vitest/config";
import { COMPILED_MODULES, nativeModules } from "./scripts/native-modules.js";

export default defineConfig({
  plugins: [nativeModules],
  test: {
    include: ["tests/**/*.test.ts"],
    globalSetup: ["tests/support/environment.ts", "tests/support/build.ts"],
    setupFiles: ["tests/support/clean-slate.ts"],
    isolate: false,
    server: { deps: { external: [COMPILED_MODULES] } },
    // A guard against hangs. Speed is measured by the benchmarks.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than the two cores that are assumed: many tests only wait for a time limit.
    maxWorkers: 3,
  },
});
