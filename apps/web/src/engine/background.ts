import type { Jobs, Reply, Request } from "./jobs.js";

type Result<Job extends keyof Jobs> = Awaited<ReturnType<Jobs[Job]>>;

/** A worker that starts when it is first needed, and can be stopped in the middle of a job. */
export class Background {
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #worker: Worker | undefined;
  #lastId = 0;

  /** The promise of a job that is abandoned never settles, so no stale result is ever shown. */
  run<Job extends keyof Jobs>(job: Job, input: Parameters<Jobs[Job]>[0]): Promise<Result<Job>> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      (this.#worker ??= this.#start()).postMessage({ id, job, input } satisfies Request);
      this.#waiting.set(id, (reply) => {
        if ("error" in reply) reject(new Error(reply.error));
        else resolve(reply.result as Result<Job>);
      });
    });
  }

  /** Drops whatever is unfinished. An idle worker is kept. */
  abandon(): void {
    if (this.#waiting.size === 0) return;
    this.#waiting.clear();
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      this.#waiting.get(data.id)?.(data);
      this.#waiting.delete(data.id);
    });
    worker.addEventListener("error", () => {
      if (worker !== this.#worker) return;
      const error = "the background worker failed; reload the page";
      for (const [id, settle] of this.#waiting) settle({ id, error });
      this.abandon();
    });
    return worker;
  }
}
