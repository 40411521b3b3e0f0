import { errorCode, isPromise, Kernel, KernelError } from "../../src/index.js";
import { TestClock } from "../test-clock.js";

/** Thrown by callbacks on purpose. Any error that does not come from one of these is a fault. */
export class Injected extends KernelError {
  constructor() {
    super("EIO", "injected");
  }
}

/** A context that carries nothing. Node's own would make the run several times slower. */
const NO_CONTEXT = { run: (_, callback) => callback(), getStore() {} };

function isInjected(error) {
  return error.evidence?.errors?.every(isInjected) ?? error.message.endsWith("injected");
}

function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/**
 * One kernel, and the chance that drives it. Each part of the model adds drivers that behave at
 * random, operations on them, and rules. The parts learn only from the callbacks that they get and
 * the operations that they ask for.
 */
export class World {
  clock = new TestClock();
  kernel = new Kernel({
    clock: this.clock,
    stallTimeout: Infinity,
    logLines: 20,
    asyncContext: NO_CONTEXT,
  });
  /** Each operation, as many times as its weight. */
  deck = [];
  /** Everything that has been acquired and must be released exactly once. */
  unreleased = new Set();
  /** Callbacks that are waiting to be let go. */
  gates = [];
  /** How many waits must end by the passing of time. */
  sleepers = 0;
  /** Requests that must have ended when the kernel is at rest. */
  requestsInFlight = 0;
  /** The rules that have been broken. */
  faults = new Set();
  /** Set while the kernel is coming to rest, when callbacks start nothing new. */
  isQuiet = false;
  #serial = 0;
  #depth = 0;

  constructor(seed, counts) {
    this.random = seeded(seed);
    this.counts = counts;
    this.asyncShare = this.pick([0, 0.1, 0.5]);
    this.reentryShare = this.pick([0, 0.02, 0.1]);
    this.usesPower = this.chance(0.5);
  }

  get isRunning() {
    return this.kernel.powerState === "running";
  }

  nextSerial() {
    return this.#serial++;
  }

  addOperation(weight, operation) {
    for (let copies = 0; copies < weight; copies++) this.deck.push(operation);
  }

  chance(probability) {
    return this.random() < probability;
  }

  pick(items) {
    const list = Array.isArray(items) ? items : [...items];
    return list[Math.floor(this.random() * list.length)];
  }

  take(list) {
    return list.splice(Math.floor(this.random() * list.length), 1)[0];
  }

  count(event) {
    this.counts[event] = (this.counts[event] ?? 0) + 1;
  }

  check(holds, rule) {
    if (!holds) this.faults.add(rule);
  }

  maybeFail(probability = 0.05) {
    if (this.chance(probability)) throw new Injected();
  }

  /** Now and then, does any operation from inside a callback or listener, and does not wait for it. */
  maybeReenter() {
    if (this.isQuiet || this.#depth > 2 || !this.chance(this.reentryShare)) return;
    this.count("re-entry");
    this.#depth++;
    this.pick(this.deck)();
    this.#depth--;
  }

  /** Runs `rest` now, or when the test lets it go, or after a sleep of `waiter`. */
  eventually(rest, waiter) {
    if (!this.chance(this.asyncShare)) return rest();
    if (!waiter?.sleep || this.chance(0.7)) {
      return new Promise((resolve) => this.gates.push(resolve)).then(rest);
    }
    return this.sleep(waiter).then(rest, rest);
  }

  async sleep(waiter) {
    const duration = this.pick([0, 10, 1000]);
    const due = this.clock.now() + duration;
    this.count("sleep");
    this.sleepers++;
    try {
      await waiter.sleep(duration);
    } finally {
      this.sleepers--;
    }
    this.check(this.clock.now() >= due, "a sleep ended early");
  }

  /** Asks the kernel for something. It may refuse only with the given codes or an injected error. */
  request(call, codes = [], onResult = () => {}, { mayBlock = false } = {}) {
    const isFromCallback = this.#depth > 0;
    const refused = (error) => {
      const code = errorCode(error);
      if (isInjected(error) || codes.includes(code)) return;
      if (code !== "EDEADLK" || !isFromCallback)
        this.faults.add(`unexpected error: ${error.message}`);
    };
    try {
      const result = call();
      if (!isPromise(result)) return onResult(result);
      const weight = mayBlock ? 0 : 1;
      const ended = (next) => (outcome) => ((this.requestsInFlight -= weight), next(outcome));
      this.requestsInFlight += weight;
      result.then(ended(onResult), ended(refused));
    } catch (error) {
      refused(error);
    }
  }

  /** Notes an acquisition, and returns the function that notes its release. */
  track(kind) {
    const token = { kind };
    this.unreleased.add(token);
    return () => this.check(this.unreleased.delete(token), `${kind} was released twice`);
  }
}
