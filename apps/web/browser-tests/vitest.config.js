import { defineConfig } from "vitest/config";
import shared from "../../../vitest.config.js";

export default defineConfig({
  ...shared,
  test: {
    ...shared.test,
    include: ["browser-tests/*.test.ts"],
    globalSetup: "browser-tests/global-setup.ts",
    // Waits are for a state, never for a time; this only ends a wait that is in vain.
    expect: { poll: { timeout: 60_000, interval: 25 } },
    testTimeout: 240_000,
  },
});
