import { mergeConfig } from "vitest/config";
import shared from "../../vitest.config.js";

// These tests are the longest and the last to start, when the other packages no longer need a core.
export default mergeConfig(shared, { test: { globalSetup: "tests/setup.ts", maxWorkers: 2 } });
