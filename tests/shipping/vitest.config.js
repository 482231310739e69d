// These need the npm registry and take a while, so `npm test` leaves them to `npm run test:shipping`.
import { defineConfig } from "vitest/config";
import common from "../../vitest.config.js";

export default defineConfig({
  test: {
    ...common.test,
    include: ["tests/shipping/*.check.ts"],
    globalSetup: ["tests/support/build.ts"],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
