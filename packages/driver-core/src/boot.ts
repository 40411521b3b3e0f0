import { wait, type Steps } from "./base/steps.js";
import { bindingOrder } from "./model/graph.js";
import type { Module } from "./modules/module.js";
import { endBinding } from "./operations/unbind.js";
import type { Parts } from "./parts.js";
import { Phase } from "./scope/phase.js";

export function* boot(parts: Parts, start: readonly Module[] | (() => unknown)): Steps {
  const { model, modules, runtime, log } = parts;
  const { syncState, deferred } = model.operations;
  syncState.pause();
  try {
    if (typeof start === "function") yield* wait(start());
    else for (const module of start) yield* wait(modules.load(module));
    yield* wait(runtime.requests.settle());
  } finally {
    syncState.resume(model.devices());
  }
  yield* wait(runtime.requests.settle());

  for (const { device, reason } of deferred.list()) {
    device.log.warn(`deferred probe pending${reason && `: ${reason}`}`);
  }
  const unknown = modules.unknownParameters();
  if (unknown.length > 0) log.warn(`Unknown kernel command line parameters "${unknown.join(" ")}"`);
}

/** Drivers are unbound first, while the modules and buses that they rely on are still there. */
export function* tearDown(parts: Parts, errors: unknown[]): Steps {
  const { model, modules, power, root, runtime, disposal } = parts;
  const { tree } = model.operations;
  yield* wait(runtime.scheduler.lock(disposal));
  try {
    root.advanceTo(Phase.leaving);
    abortProbesAndInits(parts);
    yield* power.halt();
    // More probes and `init`s may have started during the wait for a suspend or resume.
    abortProbesAndInits(parts);
    for (const binding of bindingOrder(model.devices()).reverse())
      yield endBinding(binding, errors);
    yield* modules.unloadAll(errors);
    yield* root.end(errors) ?? [];
    for (const subsystem of [...model.classes.values(), ...model.buses.values()].reverse()) {
      yield* tree.removeSubsystem(subsystem, errors);
    }
    yield* tree.removeAll(model.topDevices, errors);
  } finally {
    disposal.unlock();
  }
}

/** Tells each probe and `init` in progress to give up. */
function abortProbesAndInits({ model, modules }: Parts): void {
  for (const { state, binding } of [...model.devices()]) if (state === "probing") binding?.abort();
  for (const { state, instance } of [...modules.loaded.values()]) {
    if (state === "loading") instance?.abort();
  }
}
