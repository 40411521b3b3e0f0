import module from "node:module";
import * as hosts from "@plugbus/hosts";
import { importableModules } from "@plugbus/lab";
import type * as Hooks from "./hooks.js";

const REGISTRY = "plugbus.packages";
/** The default of 10 frames may end inside the kernel, before the user's line. */
const STACK_FRAMES = 50;

/** Lets `import` load TypeScript, and find the plugbus packages in this command. Call it once. */
export async function installLoader(): Promise<void> {
  const packages = { ...importableModules, "@plugbus/hosts": hosts };
  Object.defineProperty(globalThis, Symbol.for(REGISTRY), { value: packages });
  Error.stackTraceLimit = STACK_FRAMES;
  process.setSourceMapsEnabled(true);

  const names = Object.entries(packages).map(([name, each]) => [name, Object.keys(each)] as const);
  const data: Hooks.HookData = { packages: Object.fromEntries(names), registry: REGISTRY };
  const url = new URL("hooks.js", import.meta.url).href;
  // Node 20 has only `register`, which later versions deprecate.
  const { registerHooks } = module as { registerHooks?: (hooks: object) => unknown };
  if (!registerHooks || parseInt(process.versions.node, 10) < 24) {
    module.register(url, { data });
    return;
  }
  const { initialize, resolve, load } = (await import(url)) as typeof Hooks;
  await initialize(data);
  registerHooks({ resolve, load });
}
