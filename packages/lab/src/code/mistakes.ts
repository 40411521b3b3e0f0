import { errorCode, toKernelError, type Kernel } from "@plugbus/driver-core";
import { InputError, isInputError } from "@plugbus/text-input";
import type { VirtualPc } from "@plugbus/virtual-pc";

/** A line of a user's file, as the user wrote it. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** Finds where in the user's files an error came from. */
export type Locator = (error: unknown) => Place | undefined;

/** An error in a user's callback that the kernel survived, or a hint from the hardware. */
export interface Mistake {
  readonly kind: "error" | "hint";
  readonly text: string;
  readonly place?: Place | undefined;
}

export interface MistakeOptions {
  readonly locate: Locator;
  /** False leaves out the hardware's hints. */
  readonly hints?: boolean | undefined;
  readonly report: (mistake: Mistake) => void;
}

/** An error and those that it wraps, the original first. */
function causesOf(error: unknown): Error[] {
  const chain: Error[] = [];
  for (let each = error; each instanceof Error && !chain.includes(each);) {
    chain.unshift(each);
    // An error that was thrown while a `using` block ended hides the earlier one as `suppressed`.
    each = each.cause ?? (each as { suppressed?: unknown }).suppressed;
  }
  return chain;
}

/** Makes a locator from a function that recognises the user's files in one line of a stack trace. */
export function createLocator(placeOfFrame: (frame: string) => Place | undefined): Locator {
  return (error) => {
    for (const frame of causesOf(error).flatMap(({ stack }) => stack?.split("\n") ?? [])) {
      const place = placeOfFrame(frame);
      if (place) return place;
    }
    return undefined;
  };
}

/** Such as "TypeError: x is not a function" or "EBUSY: IRQ 5 is taken". */
export function describeError(error: unknown): string {
  const original = causesOf(error)[0] ?? error;
  if (!(original instanceof Error)) return String(original);
  return `${errorCode(original) ?? original.name}: ${original.message}`;
}

/** Gives an error that stopped a user's file from loading its file and line. */
export function loadFailure(error: unknown, file: string, locate: Locator): InputError {
  if (isInputError(error)) return error;
  return new InputError({ file, ...locate(error), message: describeError(error) });
}

/** One line: the place if there is one, and then the text. */
export function formatMistake({ kind, text, place }: Mistake): string {
  return `${place ? `${place.file}:${place.line}` : kind}: ${text}`;
}

/** Whether an error with no line of the user's is a crash or a wrong result, and no ordinary refusal. */
function isSlip(error: unknown): boolean {
  return !errorCode(error) || "callback" in toKernelError(error).evidence;
}

/** Which callback failed, from the line that the kernel logged about it. */
function contextOf(kernel: Kernel, logged: string, cause: unknown): string {
  const probed = kernel.describeDevices().find(({ bus, name }) => {
    const error = kernel.findBus(bus ?? "")?.findDevice(name)?.probeError;
    return error && (error === cause || error.cause === cause);
  });
  if (probed) return `in the probe of ${probed.name}`;
  return logged.replace(`: ${toKernelError(cause).message}`, "");
}

/** Reports mistakes until the kernel is disposed. Call it from `beforeBoot`. */
export function watchMistakes(
  pc: VirtualPc,
  kernel: Kernel,
  { locate, hints = true, report }: MistakeOptions,
): void {
  if (hints) {
    kernel.use(
      pc.on("hint", ({ device, message }) =>
        report({ kind: "hint", text: `${device}: ${message}` }),
      ),
    );
  }
  // A handler that fails at each interrupt would otherwise bury everything else.
  const reported = new Set<string>();
  kernel.log.subscribe(({ level, text, cause }) => {
    if (cause === undefined || level === "debug") return;
    const place = locate(cause);
    const key = JSON.stringify([place, text]);
    if (!(place ?? isSlip(cause)) || reported.has(key)) return;
    reported.add(key);
    report({
      kind: "error",
      text: `${describeError(cause)} (${contextOf(kernel, text, cause)})`,
      place,
    });
  });
}
