import { defaultServerConditions } from "vite";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // Node 20 cannot parse `using`.
  oxc: { target: "es2023" },
  ssr: { resolve: { conditions: ["@plugbus/source", ...defaultServerConditions] } },
  test: {
    include: ["tests/**/*.test.ts"],
    // Nothing has global state, so the files of a package can share one module graph.
    isolate: false,
    maxWorkers: 1,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
