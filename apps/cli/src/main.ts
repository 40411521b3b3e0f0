#!/usr/bin/env node
import module from "node:module";

// Node 22.8 and later can keep compiled code between runs. The cache covers only modules that are
// loaded after this call, so the rest of the command is imported dynamically.
(module as { enableCompileCache?: () => unknown }).enableCompileCache?.();
await import("./run.js");
