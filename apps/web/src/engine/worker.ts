import "../disposal.js";
import { messageOf } from "../words.js";
import { jobs, type Reply, type Request } from "./jobs.js";

async function answer({ id, job, input }: Request): Promise<void> {
  try {
    postMessage({ id, result: await jobs[job](input as never) } satisfies Reply);
  } catch (error) {
    postMessage({ id, error: messageOf(error) } satisfies Reply);
  }
}

// One at a time, so that replies come in the order of the requests.
let queue = Promise.resolve();
addEventListener("message", ({ data }: MessageEvent<Request>) => {
  queue = queue.then(() => answer(data));
});
