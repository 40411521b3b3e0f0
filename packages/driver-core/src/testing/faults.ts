import type { MaybePromise } from "@plugbus/revocable";
import { errorCode, KernelError } from "../base/errors.js";
import type { Kernel } from "../kernel.js";
import type { Registration } from "../base/registration.js";
import type { BoundDevice } from "../model/bound-device.js";
import type { Scope } from "../scope/scope.js";
import type { Service } from "../scope/services.js";
import { assertNoLeaks, newFacts, snapshot } from "./snapshot.js";

export interface InjectedFault extends Registration {
  /** The label of the acquisition that was made to fail, once one has been. */
  readonly failed: string | undefined;
}

/** A probe may also acquire through other devices, as the driver of a whole card does. */
function isForProbe(owner: Scope): boolean {
  const { device } = owner as Partial<BoundDevice>;
  if (!device) return false;
  return device.state === "probing" || owner.kernel.stalls().some(({ step }) => step === "probe");
}

/** Makes the nth acquisition by any probe from now on fail with `ENOMEM`. The first is 1. */
export function failAcquisition(kernel: Kernel, n: number): InjectedFault {
  let count = 0;
  const state: { failed: string | undefined } = { failed: undefined };
  const fault = Object.assign(
    kernel.onAcquire(({ owner, label }) => {
      if (!isForProbe(owner) || ++count !== n) return;
      fault.failed = label;
      throw new KernelError("ENOMEM", `injected failure of ${label}`, { label, n });
    }),
    state,
  );
  return fault;
}

export interface FaultPlan {
  /** Makes a fresh kernel with all but the driver. */
  setUp(): MaybePromise<Kernel>;
  /** Brings the driver in, for example by loading its module. */
  start(kernel: Kernel): unknown;
  /** Takes it out again. By default, what `start` returned is disposed. */
  stop?(kernel: Kernel): unknown;
  /**
   * Lines of extra state for the leak check. A line that is new after the driver has gone is a
   * leak.
   */
  observe?(kernel: Kernel): readonly string[];
}

/**
 * Runs a driver once for each acquisition that its probes make, failing that one, and once more
 * with no failure. Throws if any run leaks. Gives the labels of the acquisitions that it failed.
 */
export async function failEachAcquisition(plan: FaultPlan): Promise<string[]> {
  const labels: string[] = [];
  for (;;) {
    const failed = await runWithFault(plan, labels.length + 1);
    if (failed === undefined) return labels;
    labels.push(failed);
  }
}

function factsOf(plan: FaultPlan, kernel: Kernel): string[] {
  return [...snapshot(kernel), ...(plan.observe?.(kernel) ?? [])];
}

/** A service that is made on first use stays in the kernel, and is no leak of its first user. */
async function factsAddedBy(plan: FaultPlan, services: Service<unknown>[]): Promise<string[]> {
  if (services.length === 0) return [];
  await using kernel = await plan.setUp();
  await kernel.settle();
  const before = factsOf(plan, kernel);
  for (const service of services) kernel.find(service);
  await kernel.settle();
  return newFacts(before, factsOf(plan, kernel));
}

async function runWithFault(plan: FaultPlan, n: number): Promise<string | undefined> {
  await using kernel = await plan.setUp();
  await kernel.settle();
  const before = factsOf(plan, kernel);
  const firstUsed: Service<unknown>[] = [];
  kernel.onAcquire(({ service }) => service && firstUsed.push(service));

  const fault = failAcquisition(kernel, n);
  let started: unknown;
  try {
    started = await plan.start(kernel);
  } catch (error) {
    // Binding by hand passes the injected error on.
    if (fault.failed === undefined || errorCode(error) === undefined) throw error;
  }
  await kernel.settle();
  await fault.dispose();
  await (plan.stop
    ? plan.stop(kernel)
    : (started as Partial<Registration> | undefined)?.dispose?.());
  await kernel.settle();

  const { failed } = fault;
  const after = factsOf(plan, kernel);
  assertNoLeaks(
    [...before, ...(await factsAddedBy(plan, firstUsed))],
    after,
    failed === undefined ? "with no failure" : `after failing acquisition ${n} (${failed})`,
  );
  return failed;
}
