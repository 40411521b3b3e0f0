import { wait, type Steps } from "./async/steps.js";
import { unbindDevice } from "./binding/unbind.js";
import type { Core } from "./core.js";
import { dependencyOrder } from "./links/graph.js";
import { syncWhenDue } from "./links/sync-state.js";
import { removeAll } from "./model/lifecycle.js";
import type { Module } from "./modules/module.js";

export function* boot(core: Core, start: readonly Module[] | (() => unknown)): Steps {
  core.booting = true;
  try {
    if (typeof start === "function") yield* wait(start());
    else for (const module of start) yield* wait(core.modules.load(module));
    yield* wait(core.settle());
  } finally {
    core.booting = false;
  }
  for (const device of core.devices()) syncWhenDue(device);
  yield* wait(core.settle());

  for (const { device, reason } of core.deferred.list()) {
    device.log.warn(`deferred probe pending${reason && `: ${reason}`}`);
  }
  const unknown = core.modules.unknownParameters();
  if (unknown.length > 0) {
    core.log.warn(`Unknown kernel command line parameters "${unknown.join(" ")}"`);
  }
}

/** Drivers let go first, while the modules and buses that they rely on are still there. */
export function* dismantle(core: Core, errors: unknown[]): Steps {
  for (const lifetime of core.lifetimes()) {
    if (lifetime.step === "probe" || lifetime.step === "init") lifetime.abort();
  }
  yield* core.power.halt();
  for (const device of dependencyOrder(core.devices()).reverse())
    yield* unbindDevice(device, errors);
  yield* core.modules.unloadAll(errors);
  yield* core.lifetime.stop(errors);
  yield* core.lifetime.close(errors);
  for (const subsystem of [...core.classes.values(), ...core.buses.values()].reverse()) {
    yield* subsystem.unregister(errors);
  }
  yield* removeAll(core.topDevices.values(), errors);
}
