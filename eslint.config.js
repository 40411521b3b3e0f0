import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { allowedImports, driverCoreLayers } from "./scripts/layers.js";

const absentOnNode20 = ["DisposableStack", "AsyncDisposableStack", "SuppressedError"].map(
  (name) => ({ name, message: "Node 20 does not have it." }),
);
const hostAccess = ["process", "Buffer", "console", "fetch", "self", "Proxy"].map((name) => ({
  name,
  message: "Libraries get their host injected.",
}));

const importDirections = Object.entries(allowedImports).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**/*.ts`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(?!\\.${allowed.map((module) => `|${module}(/|$)`).join("")})`,
            message: `${name} may import ${allowed.join(", ") || "nothing"} (scripts/layers.js).`,
          },
          {
            regex: "^(\\.\\./)+[^.][^/]*/(src|dist)/",
            message: "Import another package by its name.",
          },
        ],
      },
    ],
    "no-restricted-syntax": [
      "error",
      { selector: "ImportExpression", message: "A dynamic import escapes the layer rule." },
    ],
    "no-restricted-globals": [
      "error",
      ...absentOnNode20,
      ...(allowed.some((module) => module.startsWith("node:")) ? [] : hostAccess),
    ],
  },
}));

const driverCoreDirections = driverCoreLayers.map((layer, position) => {
  const below = driverCoreLayers.slice(0, position);
  const message = `${layer} may import ${below.join(", ") || "no other folder"} (scripts/layers.js).`;
  const patterns = [
    { regex: `^\\.\\./(?!${[...below.map((name) => `${name}/`), "kernel"].join("|")})`, message },
    // Scopes and devices hand the kernel to users, and so need its type.
    { regex: "^\\.\\./kernel", allowTypeImports: true, message },
  ];
  return {
    files: [`packages/driver-core/src/${layer}/**/*.ts`],
    rules: {
      "@typescript-eslint/no-restricted-imports": ["error", { patterns }],
      "@typescript-eslint/no-import-type-side-effects": "error",
    },
  };
});

export default defineConfig(
  globalIgnores(["**/dist", "**/.turbo", "**/.cache", "**/test-results"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ["**/*.{js,cjs}"], languageOptions: { globals: globals.node } },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["**/src/**/*.{ts,tsx}"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "no-restricted-globals": ["error", ...absentOnNode20],
    },
  },
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { ignoreUsingDeclarations: true, argsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  importDirections,
  driverCoreDirections,
);
