import { describe, expect, it, vi } from "vitest";
import {
  Completion,
  definePlugin,
  Kernel,
  KernelError,
  Mutex,
  WaitQueue,
  WorkQueue,
} from "../src/index.js";
import { codeOf, failure, gate, tick, withNode } from "./helpers.js";
import { TestClock } from "./test-clock.js";

function onClock(open = () => ({}), driver = {}) {
  const clock = new TestClock();
  return { clock, ...withNode(open, { clock }, driver) };
}

describe("a sleep", () => {
  it("moves virtual time on for a probe, and sleepers wake in the order of their times", async () => {
    const clock = new TestClock();
    const kernel = new Kernel({ clock });
    const woke = [];
    const probe = async (device) => {
      for (let round = 0; round < 2; round++) {
        await device.sleep(device.data);
        woke.push(`${device.name} ${clock.now()}`);
      }
    };
    kernel.platform.addDriver({ name: "a", probe });
    for (const [id, data] of [300, 200].entries())
      kernel.platform.addDevice({ name: "a", id, data });
    await kernel.settle();
    expect(woke).toEqual(["a.1 200", "a.0 300", "a.1 400", "a.0 600"]);
  });

  it("moves time for a file call, a write to an attribute and the kernel's own caller", async () => {
    const { kernel, clock, fs, bound } = onClock(() => ({
      read: (_, call) => call.sleep(10).then(() => "a"),
      write: (_, { parent }) => parent.sleep(200),
    }));
    const file = fs.open("/dev/node", { nonBlocking: true });
    fs.mount("/proc/slow", { write: () => bound.sleep(3000) });
    await file.read();
    await file.write("x");
    await fs.write("/proc/slow", "1");
    await kernel.sleep(40_000);
    expect([clock.now(), clock.timerCount]).toEqual([43_210, 0]);
  });

  it("in the background moves no time, even beside a reader, and ends at unbind", async () => {
    const queue = new WaitQueue();
    const { clock, fs, bound, device } = onClock(() => ({
      read: (_, call) => queue.wait(call, () => undefined),
    }));
    const outcomes = [codeOf(() => fs.open("/dev/node").read()), codeOf(() => bound.sleep(5))];
    await tick();
    await device.unbind();
    outcomes.push(codeOf(() => bound.sleep(5)));
    expect(await Promise.all(outcomes)).toEqual(["ENODEV", "ENODEV", "ENODEV"]);
    expect([clock.now(), clock.timerCount]).toEqual([0, 0]);
  });

  it("in the background moves time once a reader that was blocked goes on to wait for it", async () => {
    const queue = new WaitQueue();
    const events = [];
    const { clock, fs, bound } = onClock(() => ({
      read: (_, call) => queue.wait(call, () => events.shift()).then(() => warmUp.then(() => "a")),
    }));
    const reading = fs.open("/dev/node").read();
    const warmUp = bound.sleep(70);
    await tick();
    events.push("ready");
    queue.wake();
    await reading;
    expect(clock.now()).toBe(70);
  });

  it("does not end while any promise callback is still pending", async () => {
    const { kernel, clock } = onClock();
    const later = kernel.sleep(100);
    await kernel.sleep(1);
    for (let turns = 0; turns < 1000; turns++) await undefined;
    expect(clock.now()).toBe(1);
    await later;
  });

  it("that is deferrable ends only when time passes for another reason", async () => {
    const { kernel, clock } = onClock();
    const sleeping = kernel.sleep(5, { deferrable: true });
    await tick();
    expect(clock.now()).toBe(0);
    clock.delay(5);
    await sleeping;
  });

  it("works again in remove and in release actions, but not after them", async () => {
    let late;
    const { clock, bound, device } = onClock(undefined, { remove: (own) => own.sleep(7) });
    bound.onRelease(() => void (late = codeOf(() => bound.sleep(1000))));
    bound.onRelease(() => bound.sleep(20));
    await device.unbind();
    expect([clock.now(), await late]).toEqual([27, "ENODEV"]);
  });

  it("takes real time on a kernel without a clock, however long it is", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    try {
      const kernel = new Kernel({ clock: { now: () => 0 } });
      const woke = [];
      const month = 30 * 24 * 3600 * 1000;
      for (const ms of [2, month]) void kernel.sleep(ms * 1000).then(() => woke.push(ms));
      const cancelled = codeOf(() => kernel.sleep(2000 * month));
      const steps = [];
      for (const ms of [1, 1, month - 3, 1])
        steps.push(await vi.advanceTimersByTimeAsync(ms).then(() => woke.length));
      const forEver = codeOf(() => new Completion().wait(kernel));
      expect(vi.getTimerCount()).toBe(1);
      await Promise.all([kernel.dispose(), forEver]);
      expect([steps, await cancelled, vi.getTimerCount()]).toEqual([[0, 1, 1, 2], "ENODEV", 0]);
    } finally {
      vi.useRealTimers();
    }
  });

  it("steps a clock that has no idle by a millisecond, and survives one that loses its timers", async () => {
    const delays = [];
    const clock = {
      now: () => delays.reduce((sum, delay) => sum + delay, 0),
      delay: (microseconds) => delays.push(microseconds),
      schedule: () => ({ [Symbol.dispose]() {} }),
    };
    await new Kernel({ clock }).sleep(2500);
    expect(delays).toEqual([1000, 1000, 500]);
  });

  it("fails with the error of a clock that breaks", async () => {
    const { kernel, clock, log } = onClock();
    clock.idle = () => Promise.reject(new Error("the cable is out"));
    expect(await failure(() => kernel.sleep(5))).toMatchObject({
      code: "EIO",
      message: "the cable is out",
    });
    expect(log()).toEqual(["the cable is out"]);
  });

  it.each([-1, NaN, Infinity, undefined])("of %s is refused", async (time) => {
    expect(await codeOf(() => new Kernel().sleep(time))).toBe("EINVAL");
  });
});

describe("a timer that a call sets", () => {
  function reader(start) {
    const queue = new WaitQueue();
    let data;
    const finish = () => ((data = "done"), queue.wake());
    const read = (_, call) => (start(context.clock, finish), queue.wait(call, () => data));
    const context = onClock(() => ({ read }));
    return { ...context, read: () => context.fs.open("/dev/node").read() };
  }

  it("moves time for that call, and so do the timers that it sets in turn", async () => {
    const { clock, read } = reader((c, finish) => c.schedule(10, () => c.schedule(20, finish)));
    clock.schedule(5, () => clock.schedule(1000, () => {}));
    await read();
    await tick();
    expect(clock.now()).toBe(30);
  });

  it("does not hand on the timers that were there before, such as a watchdog", async () => {
    const { clock, read } = reader((c) => c.schedule(10, () => {}));
    clock.schedule(5, () => clock.schedule(500, () => {}));
    clock.schedule(1000, () => {});
    void read();
    await expect.poll(() => clock.now()).toBe(10);
    await tick();
    expect(clock.now()).toBe(10);
  });

  it("counts after an await too, if it is set through the scope or after a sleep", async () => {
    const clock = new TestClock();
    const kernel = new Kernel({ clock });
    const timer = (time, done) => {
      const pending = clock.schedule(time, done);
      return () => pending[Symbol.dispose]();
    };
    async function probe(device) {
      await tick();
      await new Promise((done) => device.acquire("a timer", () => timer(1, done)));
      await tick();
      await new Promise((done) => new WorkQueue(device).queue(done, { delay: 20 }));
      await device.sleep(300);
      await new Promise((done) => timer(4000, done));
    }
    await kernel.boot([definePlugin({ name: "a", probe })]);
    expect(clock.now()).toBe(4321);
  });

  it("does not run for ever if it sets itself again", async () => {
    const again = (c) => c.schedule(1, () => again(c));
    const { clock, read } = reader(again);
    void read();
    await expect.poll(() => clock.now(), { timeout: 60_000 }).toBe(10_000);
    await tick();
    expect(clock.now()).toBe(10_000);
  });
});

describe("a wait queue", () => {
  it("times out, unless its condition holds by then", async () => {
    const { kernel, clock } = onClock();
    const queue = new WaitQueue();
    const error = await failure(() => queue.wait(kernel, () => undefined, { timeout: 50 }));
    expect(error).toMatchObject({ code: "ETIMEDOUT", evidence: { timeout: 50 } });
    const late = () => (clock.now() === 100 ? "just in time" : undefined);
    expect(await queue.wait(kernel, late, { timeout: 50 })).toBe("just in time");
  });

  it("polls at an interval as time passes, without moving it", async () => {
    const { kernel, clock } = onClock();
    const polls = [];
    const queue = new WaitQueue();
    const poll = () => (polls.push(clock.now()) > 4 ? true : undefined);
    const waiting = queue.wait(kernel, poll, { pollInterval: 10 });
    await tick();
    queue.wake();
    clock.delay(25);
    queue.wake();
    await waiting;
    expect([polls, clock.timerCount]).toEqual([[0, 0, 10, 20, 25], 0]);
  });

  it("loses no wake-up that a poll causes, and takes no item twice", async () => {
    const { kernel } = onClock();
    const queue = new WaitQueue();
    const items = [];
    let arriving = ["a"];
    function poll() {
      const item = items.shift();
      items.push(...arriving.splice(0));
      queue.wake();
      return item;
    }
    expect(queue.wait(kernel, poll)).toBe("a");
    const waits = [queue.wait(kernel, poll), queue.wait(kernel, poll)];
    arriving = ["b", "c", "d"];
    queue.wake();
    expect([await Promise.all(waits), items]).toEqual([["b", "c"], ["d"]]);
  });

  it("wakes an earlier waiter for what a later one has done", async () => {
    const { kernel } = onClock();
    const queue = new WaitQueue();
    let turn = 0;
    const waitFor = (n) =>
      queue.wait(kernel, () => (turn === n ? (turn++, queue.wake(), n) : undefined));
    const waits = [4, 3, 2, 1].map(waitFor);
    turn = 1;
    queue.wake();
    expect(await Promise.all(waits)).toEqual([4, 3, 2, 1]);
  });

  it("passes on the error of a poll, and takes a plain signal as its waiter", async () => {
    const queue = new WaitQueue();
    const abort = new AbortController();
    let broken = false;
    const poll = () => (broken ? JSON.parse("") : undefined);
    const waits = [codeOf(() => queue.wait(new Kernel(), poll))];
    waits.push(codeOf(() => queue.wait({ signal: abort.signal }, poll)));
    abort.abort(new KernelError("EINTR"));
    broken = true;
    queue.wake();
    expect(await Promise.all(waits)).toEqual(["EIO", "EINTR"]);
  });

  it.each([
    ["no waiter", (queue) => queue.wait(undefined, () => undefined)],
    ["an asynchronous poll", (queue, kernel) => queue.wait(kernel, async () => undefined)],
    ["a negative time-out", (queue, kernel) => queue.wait(kernel, () => {}, { timeout: -1 })],
    ["a poll interval of 0", (queue, kernel) => queue.wait(kernel, () => {}, { pollInterval: 0 })],
    [
      "a time-out with no clock",
      (queue, { signal }) => queue.wait({ signal }, () => {}, { timeout: 1 }),
    ],
  ])("refuses %s", async (_, misuse) => {
    expect(await codeOf(() => misuse(new WaitQueue(), new Kernel()))).toBe("EINVAL");
  });
});

describe("a completion", () => {
  it("lets one wait pass for each completion, or all of them", async () => {
    const { kernel } = onClock();
    const done = new Completion();
    done.complete();
    expect([done.done, done.wait(kernel), done.done]).toEqual([true, undefined, false]);
    const waits = [done.wait(kernel), codeOf(() => done.wait(kernel, { timeout: 5 }))];
    done.complete();
    expect(await Promise.all(waits)).toEqual([undefined, "ETIMEDOUT"]);
    const all = [done.wait(kernel), done.wait(kernel)];
    done.completeAll();
    await Promise.all(all);
    expect(done.done).toBe(true);
    done.reinit();
    expect(done.done).toBe(false);
  });

  it("moves time on to a chip's timer that an earlier call set, and not for ever", async () => {
    const done = new Completion();
    const { clock, fs } = onClock(() => ({ write: (_, call) => done.wait(call) }));
    const file = fs.open("/dev/node", { nonBlocking: true });
    clock.schedule(400, () => done.complete());
    await file.write("x");
    expect(clock.now()).toBe(400);
    const stuck = codeOf(() => file.write("x"));
    await expect.poll(() => clock.now()).toBe(120_000_400);
    await file.close();
    expect(await stuck).toBe("EBADF");
  });
});

it("a mutex is taken in order, is freed by a failure, and passes over a waiter that gave up", async () => {
  const { kernel, bound, device } = onClock();
  const mutex = new Mutex();
  const order = [];
  const lock = mutex.lock(kernel);
  const runs = [
    codeOf(() => mutex.run(kernel, () => tick().then(() => (order.push(1), JSON.parse(""))))),
    codeOf(() => mutex.run(bound, () => order.push("gone"))),
    mutex.run(kernel, () => order.push(2)),
  ];
  expect([mutex.locked, mutex.tryLock()]).toEqual([true, undefined]);
  await device.unbind();
  lock.dispose();
  lock.dispose();
  expect([await Promise.all(runs), order, mutex.locked]).toEqual([
    [undefined, "ENODEV", 2],
    [1, 2],
    false,
  ]);
});

describe("a work queue", () => {
  it("runs each pending function once, in order, after the caller has returned", async () => {
    const { clock, bound, log } = onClock();
    const queue = new WorkQueue(bound, "events");
    const ran = [];
    const [slow, cancelled] = [
      () => bound.sleep(5).then(() => ran.push("slow")),
      () => ran.push("no"),
    ];
    const works = [
      slow,
      slow,
      cancelled,
      () => Promise.reject(new Error("oops")),
      () => ran.push("last"),
    ];
    expect(works.map((work) => queue.queue(work))).toEqual([true, false, true, true, true]);
    expect([queue.cancel(cancelled), queue.cancel(cancelled), ran]).toEqual([true, false, []]);
    await queue.flush();
    expect([ran, clock.now(), queue.flush()]).toEqual([["slow", "last"], 5, undefined]);
    expect(log()).toEqual(["a a0: work on events failed: oops"]);
  });

  it("moves time for a call that queued delayed work, but not for work that repeats", async () => {
    const readers = new WaitQueue();
    let runs = 0;
    const repeat = () => (runs++, work.queue(repeat, { delay: 10 }));
    const read = (_, call) => (work.queue(repeat, { delay: 10 }), readers.wait(call, () => {}));
    const { clock, fs, bound } = onClock(() => ({ read }));
    const work = new WorkQueue(bound);
    void fs.open("/dev/node").read();
    await expect.poll(() => runs).toBe(1);
    await tick();
    expect([clock.now(), work.queue(repeat), work.cancel(repeat), clock.timerCount]).toEqual([
      10,
      false,
      true,
      0,
    ]);
  });

  it("is shut by unbind, which drops pending work and waits for running work before remove", async () => {
    const { kernel, clock, bound, device, calls, log } = onClock();
    const { passed, open } = gate();
    const queue = new WorkQueue(bound);
    queue.queue(() => passed.then(() => (calls.push("running"), bound.sleep(1))));
    queue.queue(() => calls.push("pending"));
    queue.queue(() => calls.push("delayed"), { delay: 5 });
    await tick();
    expect(kernel.stalls()).toEqual([]);
    const unbinding = device.unbind();
    expect(queue.queue(() => calls.push("late"))).toBe(false);
    expect(kernel.stalls()).toEqual([{ owner: "a0", step: "work on a work queue", guards: [] }]);
    open();
    await unbinding;
    expect([calls, clock.timerCount, log()]).toEqual([["running", "remove"], 0, []]);
  });

  it("refuses work that waits for its own queue or its own unbind", async () => {
    const { bound, device } = onClock();
    const queue = new WorkQueue(bound);
    const codes = [];
    queue.queue(async () =>
      codes.push(await codeOf(() => queue.flush()), await codeOf(() => bound.unbind())),
    );
    await queue.flush();
    await device.unbind();
    expect([codes, await codeOf(() => queue.queue("text"))]).toEqual([
      ["EDEADLK", "EDEADLK"],
      "EINVAL",
    ]);
  });
});

describe("a chip that is started after an await", () => {
  function convert(clock, waiter) {
    const queue = new WaitQueue();
    let sample;
    clock.schedule(100, () => {
      sample = "x";
      queue.wake();
    });
    return queue.wait(waiter, () => sample);
  }

  it("moves time for each of the readers that queue for it", async () => {
    const mutex = new Mutex();
    const { clock, fs } = onClock(() => ({
      read: (_, call) => mutex.run(call, () => convert(clock, call)),
    }));
    await Promise.all([1, 2, 3].map(() => fs.open("/dev/node").read()));
    expect(clock.now()).toBe(300);
  });

  it("moves time for a probe", async () => {
    const clock = new TestClock();
    const probe = (device) => tick().then(() => convert(clock, device));
    await new Kernel({ clock }).boot([definePlugin({ name: "adc", probe })]);
    expect(clock.now()).toBe(100);
  });

  it("is not confused with a watchdog that others start around a reader's waits", async () => {
    const queue = new WaitQueue();
    const keys = [];
    const bite = vi.fn();
    const { clock, fs } = onClock(() => ({
      async read(_, call) {
        await Promise.resolve();
        for (;;) await queue.wait(call, () => keys.shift());
      },
      write: () => void clock.schedule(500, bite),
    }));
    const file = fs.open("/dev/node");
    const outcome = codeOf(() => file.read());
    file.write("kick");
    await tick();
    keys.push("a");
    queue.wake();
    clock.schedule(500, bite);
    await tick();
    await file.close();
    expect([await outcome, clock.now(), bite.mock.calls]).toEqual(["EBADF", 0, []]);
  });
});

it("does not take a timer that runs during a probe's sleep for part of the probe", async () => {
  const clock = new TestClock();
  const kernel = new Kernel({ clock });
  let unbinding;
  function probe(device) {
    clock.schedule(10, () => (unbinding = device.unbind()));
    return device.sleep(100);
  }
  await kernel.boot([definePlugin({ name: "slow", probe })]);
  await expect(unbinding).resolves.toBeUndefined();
  expect(clock.now()).toBe(10);
});

it("keeps a suspended driver's attributes shut, after the write in progress has ended", async () => {
  const kernel = new Kernel({ clock: new TestClock() });
  const events = [];
  const at = (name) => `/sys/devices/platform/card/${name}`;
  await kernel.boot([
    definePlugin({
      name: "card",
      probe(device) {
        device.addAttributes({ rom: { binary: { size: 1, read: () => Uint8Array.of(7) } } });
        return device;
      },
      suspend: () => void events.push(`suspend at ${kernel.fs.readText(at("gain")).trim()}`),
      deviceAttributes: {
        gain: {
          show: () => "3",
          store: (device) => device.sleep(5).then(() => events.push("set")),
        },
      },
    }),
  ]);
  await Promise.all([kernel.fs.write(at("gain"), "3"), kernel.suspend()]);
  expect(events).toEqual(["set", "suspend at 3"]);
  const uses = [
    () => kernel.fs.readText(at("gain")),
    () => kernel.fs.write(at("gain"), "4"),
    () => kernel.fs.readBytes(at("rom")),
  ];
  for (const use of uses) expect(await codeOf(use)).toBe("EAGAIN");
  expect(kernel.fs.readText(at("modalias"))).toBe("platform:card\n");
  await kernel.resume();
  expect(kernel.fs.readText(at("gain"))).toBe("3\n");
});
