import workerSource from "virtual:sandbox-worker";
import { Background, type Thread } from "../../engine/background.js";
import type { SandboxJobs } from "./jobs.js";

/** Removing the frame ends its worker, also in the middle of an endless loop. */
function openFrame(): Thread {
  const { port1, port2 } = new MessageChannel();
  const frame = document.createElement("iframe");
  frame.sandbox.add("allow-scripts");
  frame.hidden = true;
  frame.src = "sandbox.html";
  // The frame may fetch nothing, so it is sent its worker as text. Its origin has no name to give.
  frame.addEventListener(
    "load",
    () => frame.contentWindow?.postMessage(workerSource, "*", [port2]),
    {
      once: true,
    },
  );
  document.body.append(frame);
  return Object.assign(port1, {
    onerror: null,
    terminate() {
      port1.close();
      frame.remove();
    },
  });
}

/** A worker for the user's code, with no network and no access to the page or its saved work. */
export function createSandbox(): Background<SandboxJobs> {
  return new Background(openFrame);
}
