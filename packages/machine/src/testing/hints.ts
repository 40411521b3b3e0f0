import { errorCode, type Kernel } from "@plugbus/driver-core";
import type { Hint, VirtualPc } from "@plugbus/virtual-pc";

// eslint-disable-next-line no-restricted-globals -- every test runner shows the console
const warn = (...parts: unknown[]): void => console.warn(...parts);

export function showHint({ device, message }: Hint): void {
  warn(`plugbus: hint: ${device}: ${message}`);
}

export function watchHints(pc: VirtualPc, listener: (hint: Hint) => void): void {
  // A test that waits for a lost interrupt never advances virtual time and never ends, so a real
  // timer checks for hints too.
  let timer: ReturnType<typeof setTimeout> | undefined;
  function checkWhenIdle(): void {
    const since = pc.host.clock.now();
    timer ??= setTimeout(() => {
      timer = undefined;
      if (pc.host.clock.now() === since) pc.checkInterrupts();
      else checkWhenIdle();
    }, 1);
  }
  pc.on("hint", listener);
  pc.on("interrupt", checkWhenIdle);
}

/** The kernel only logs a crash in a probe or a handler, and a test would not show why it failed. */
export function showCrashes(kernel: Kernel): void {
  kernel.log.subscribe(({ text, cause }) => {
    if (cause instanceof Error && !errorCode(cause)) warn(`plugbus: ${text}\n`, cause);
  });
}
