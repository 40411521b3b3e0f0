import type { Jobs as EngineJobs } from "./jobs.js";
import type { JobTable, Port, Reply, Request } from "./serve.js";

/** A worker, or something that stands for one. */
export interface Thread extends Port {
  onerror: ((event: ErrorEvent) => unknown) | null;
  terminate(): void;
}

/** A worker that starts when it is first needed, and can be stopped in the middle of a job. */
export class Background<Jobs extends JobTable> {
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  readonly #create: () => Thread;
  #thread: Thread | undefined;
  #lastId = 0;

  constructor(create: () => Thread) {
    this.#create = create;
  }

  /** The promise of a job that is abandoned never settles, so no stale result is ever shown. */
  run<Job extends keyof Jobs & string>(
    job: Job,
    input: Parameters<Jobs[Job]>[0],
  ): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      (this.#thread ??= this.#start()).postMessage({ id, job, input } satisfies Request);
      this.#waiting.set(id, (reply) => {
        if ("error" in reply) reject(new Error(reply.error));
        else resolve(reply.result as Awaited<ReturnType<Jobs[Job]>>);
      });
    });
  }

  /** Drops whatever is unfinished. An idle worker is kept. */
  abandon(): void {
    if (this.#waiting.size > 0) this.terminate();
  }

  terminate(): void {
    this.#waiting.clear();
    this.#thread?.terminate();
    this.#thread = undefined;
  }

  #start(): Thread {
    const thread = this.#create();
    thread.onmessage = ({ data }: MessageEvent<Reply>) => {
      this.#waiting.get(data.id)?.(data);
      this.#waiting.delete(data.id);
    };
    thread.onerror = () => {
      if (thread !== this.#thread) return;
      const error = "the background worker failed; reload the page";
      for (const [id, settle] of this.#waiting) settle({ id, error });
      this.abandon();
    };
    return thread;
  }
}

/** A worker that plans, boots and repairs. It never runs the user's code. */
export function engineWorker(): Background<EngineJobs> {
  return new Background(
    () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
  );
}
