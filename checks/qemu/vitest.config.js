import { mergeConfig } from "vitest/config";
import shared from "../../vitest.config.js";

// The command's own tests bundle it from today's source in the same way.
export default mergeConfig(shared, {
  test: {
    globalSetup: "../../apps/cli/tests/setup.ts",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
