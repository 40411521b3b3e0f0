import { defaultClientConditions, defineConfig } from "vite";
import { labModules } from "./plugins/lab-modules.js";
import { manual } from "./manual/plugin.js";

const policy = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  // The sandbox, public/sandbox.html, has a policy of its own.
  "frame-src 'self'",
  "style-src 'self'",
  // Chromium itself writes style attributes when text is replaced in the editor.
  "style-src-attr 'unsafe-inline'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** Only in the built page: the development server needs a socket and inline styles. */
const contentSecurityPolicy = {
  name: "content-security-policy",
  apply: "build",
  transformIndexHtml: (html) =>
    html.replace(
      "<title>",
      `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n    <title>`,
    ),
};

// Making the editor's type declarations is most of a build, which needs no warning each time.
const rolldownOptions = { checks: { pluginTimings: false } };

export default defineConfig({
  base: "./",
  plugins: [contentSecurityPolicy, manual(), labModules()],
  resolve: { conditions: ["@plugbus/source", ...defaultClientConditions] },
  // Not every browser can parse `using`.
  oxc: { target: "es2023" },
  // The workers' imports are found at once, so the development server need not reload the page.
  optimizeDeps: { entries: ["index.html", "src/engine/worker.ts", "src/lab/language/worker.ts"] },
  worker: { format: "es", plugins: () => [labModules()], rolldownOptions },
  build: {
    target: "es2023",
    assetsInlineLimit: 0,
    modulePreload: false,
    rolldownOptions,
    // The lab's chunks are large, and load only when it is opened.
    chunkSizeWarningLimit: 8000,
  },
});
