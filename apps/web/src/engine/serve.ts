import { messageOf } from "../words.js";

/** What a worker can be asked to do: each job takes one input and gives one result. */
export type JobTable = Readonly<Record<string, (input: never) => unknown>>;

export interface Request {
  readonly id: number;
  readonly job: string;
  readonly input: unknown;
}

export type Reply = { readonly id: number } & ({ result: unknown } | { error: string });

/** One end of a channel: a worker, a worker's own scope or a message port. */
export interface Port {
  postMessage(message: unknown): void;
  onmessage: ((event: MessageEvent) => unknown) | null;
}

/** Answers requests one at a time, so that the replies come in the order of the requests. */
export function serve(jobs: JobTable, port: Port): void {
  async function answer({ id, job, input }: Request): Promise<void> {
    try {
      port.postMessage({ id, result: await jobs[job]?.(input as never) } satisfies Reply);
    } catch (error) {
      port.postMessage({ id, error: messageOf(error) } satisfies Reply);
    }
  }
  let queue = Promise.resolve();
  port.onmessage = ({ data }: MessageEvent<Request>) => (queue = queue.then(() => answer(data)));
}
