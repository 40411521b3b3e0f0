import { describe, expect, it } from "vitest";
import { KernelError, WaitQueue } from "../src/index.js";
import { codeOf, failure, gate, tick, withNode } from "./helpers.js";
import { TestClock } from "./test-clock.js";

const text = (bytes) => new TextDecoder().decode(bytes);

function pipe(options, driver) {
  const readers = new WaitQueue();
  const chunks = [];
  const operations = {
    read: (_, call) => readers.wait(call, () => chunks.shift()),
    write: (bytes) => (chunks.push(bytes), readers.wake()),
    poll: () => ({ readable: chunks.length > 0, writable: chunks.length < 2, queues: [readers] }),
    release: () => context.calls.push("release"),
  };
  const context = withNode(() => operations, options, driver);
  return { ...context, readers, chunks, file: context.fs.open("/dev/node") };
}

function disk(more = {}) {
  const bytes = new TextEncoder().encode("abcdefgh");
  const context = withNode(() => ({
    size: () => bytes.length,
    read: (_, { position }) => bytes.subarray(position),
    write: (data, { position }) => bytes.set(data, position),
    ...more,
  }));
  return { ...context, bytes, file: context.fs.open("/dev/node") };
}

describe("a seekable file", () => {
  it("has a position that reads, writes and seeks move", () => {
    const { file, fs, bytes } = disk();
    const steps = [text(file.read(2)), file.write("X"), file.position, file.seek(1, "current")];
    steps.push(text(file.read(1)), file.seek(-2, "end"), text(file.read()), file.read().length);
    expect([...steps, file.seek(0)]).toEqual(["ab", 1, 3, 4, "e", 6, "gh", 0, 0]);
    fs.write("/dev/node", "Y", { offset: 5 });
    expect(text(bytes)).toBe("abXdeYgh");
  });

  it("gives overlapping calls a position each, and lets one that is queued give up", async () => {
    const { file } = disk({ read: (_, call) => tick().then(() => String(call.position)) });
    const abort = new AbortController();
    const reads = [
      file.read(1),
      codeOf(() => file.read(1, { signal: abort.signal })),
      file.read(1),
    ];
    abort.abort();
    const [first, interrupted, last] = await Promise.all(reads);
    expect([text(first), interrupted, text(last)]).toEqual(["0", "EINTR", "1"]);
  });

  it("appends at its end", () => {
    const positions = [];
    const { fs } = disk({ write: (_, { position }) => void positions.push(position) });
    fs.write("/dev/node", "x", { append: true });
    expect(positions).toEqual([8]);
  });

  it("refuses a position that is not there, or that its driver refuses", async () => {
    const seek = async (position) => {
      if (position % 2) throw new KernelError("ERANGE");
    };
    const { file } = disk({ size: undefined, seek });
    const misuses = [[-2], [0.5], [0, "end"], [0, "middle"], [1]];
    const codes = await Promise.all(misuses.map((args) => codeOf(() => file.seek(...args))));
    expect(codes).toEqual(["EINVAL", "EINVAL", "EINVAL", "EINVAL", "ERANGE"]);
    expect([file.position, await file.seek(4)]).toEqual([0, 4]);
    expect(await codeOf(() => pipe().file.seek(0))).toBe("ESPIPE");
  });
});

it("open flags reach the driver with the device, and the kernel enforces access", async () => {
  const seen = [];
  const { fs, node } = withNode(({ flags, device, position }) => {
    seen.push([flags, device === node.device, position]);
    return { read: () => "a", write() {} };
  });
  const reader = fs.open("/dev/node", { access: "read", exclusive: true });
  const writer = fs.open("/dev/node", { access: "write", append: true });
  expect(seen).toEqual([
    [{ read: true, write: false, append: false, exclusive: true }, true, 0],
    [{ read: false, write: true, append: true, exclusive: false }, true, 0],
  ]);
  expect([reader.poll(), writer.poll()]).toEqual([
    { readable: true, writable: false },
    { readable: false, writable: true },
  ]);
  const misuses = [
    () => reader.write("x"),
    () => writer.read(),
    () => fs.open("/dev/node", { access: "r" }),
  ];
  expect(await Promise.all(misuses.map(codeOf))).toEqual(["EBADF", "EBADF", "EINVAL"]);
});

describe("poll", () => {
  it("waits until the file is ready in the way that was asked for", async () => {
    const { file } = pipe();
    expect(file.poll({ until: "either" })).toEqual({ readable: false, writable: true });
    const polling = file.poll({ until: "readable" });
    file.write("abc");
    expect(await polling).toEqual({ readable: true, writable: true });
    file.read(1);
    expect(file.poll().readable).toBe(true);
    expect(await codeOf(() => file.poll({ until: "ready" }))).toBe("EINVAL");
  });

  it("gives up at its time-out, and ends with the device", async () => {
    const clock = new TestClock();
    const { file, device } = pipe({ clock });
    expect(await file.poll({ until: "readable", timeout: 30 })).toEqual({
      readable: false,
      writable: true,
    });
    const polling = codeOf(() => file.poll({ until: "readable" }));
    await device.unbind();
    expect([await polling, clock.now()]).toEqual(["ENODEV", 30]);
  });
});

describe("buffers", () => {
  it("give a blocked reader the bytes that another read left over", async () => {
    const { file } = pipe();
    const reads = [file.read(2), file.read(2), file.read(2)];
    file.write("wxyz");
    await tick();
    file.write("!");
    expect((await Promise.all(reads)).map(text)).toEqual(["wx", "yz", "!"]);
  });

  it("are never shared between a caller and a driver", () => {
    const kept = [Uint8Array.of(1)];
    const keep = (bytes) => void kept.push(bytes);
    const { fs } = withNode(() => ({
      read: () => kept[0],
      write: keep,
      ioctl: (_, bytes) => keep(bytes.fill(7)),
    }));
    const file = fs.open("/dev/node");
    const buffer = Buffer.of(2);
    file.read().fill(0);
    file.write(buffer);
    file.ioctl(1, buffer);
    expect(buffer[0]).toBe(7);
    buffer.fill(0);
    expect(kept.map(([byte]) => byte)).toEqual([1, 2, 7]);
  });
});

it("results can be used as promises, whether or not the call had to wait", async () => {
  const { file } = disk({ ioctl: () => 5 });
  expect(text(await file.read(1).catch(() => "never"))).toBe("a");
  const { read, write, ioctl, seek, poll, close } = file.promises;
  const results = [read(1).then(text), write("x"), ioctl(1), seek(0), poll(), close()];
  results.push(read().catch(({ code }) => code));
  const ready = { readable: true, writable: true };
  expect(await Promise.all(results)).toEqual(["b", 1, 5, 0, ready, undefined, "EBADF"]);
});

describe("a driver's slip", () => {
  it.each([
    [undefined, "open", "open must return the file's operations, but it returned nothing"],
    [null, "open", "open must return the file's operations, but it returned null"],
    [{ read() {} }, "read", "read must return bytes or a string, but it returned nothing"],
    [
      { read: () => 209 },
      "read",
      "read must return bytes or a string, but it returned the number 209",
    ],
    [
      { read: async () => [65] },
      "read",
      "read must return bytes or a string, but it returned an array",
    ],
    [
      { write: () => -22 },
      "write",
      "write must return how many bytes it took, or throw a KernelError, but it returned the number -22",
    ],
    [{ size: () => "8" }, "seek", "size must return a number of bytes, but it returned a string"],
    [{ poll: async () => ({}) }, "poll", "poll must be synchronous, but it returned a promise"],
    [
      { poll: () => true },
      "poll",
      "poll must return { readable, writable, queues }, but it returned a boolean",
    ],
  ])("is named: %j", async (operations, method, message) => {
    const { fs } = withNode(() => operations);
    const args = { write: ["x"], seek: [0, "end"] }[method] ?? [];
    const error = await failure(() => fs.open("/dev/node")[method](...args));
    expect(error).toMatchObject({ code: "EINVAL", message });
  });

  it("keeps its own error as the cause, and a count above the length means all", async () => {
    const thrown = new TypeError("oops");
    const { fs } = withNode(() => ({ read: () => Promise.reject(thrown), write: () => 9 }));
    const file = fs.open("/dev/node");
    expect([(await failure(() => file.read())).cause, file.write("ab")]).toEqual([thrown, 2]);
    expect(await codeOf(() => file.write(5))).toBe("EINVAL");
  });
});

it("a call's signal gives the reason why the call must end", async () => {
  const untilAborted = (_, { signal }) =>
    new Promise((_, reject) =>
      signal.addEventListener("abort", () => reject(new DOMException("", "AbortError"))),
    );
  const { fs, device } = withNode(() => ({ read: untilAborted }));
  const [closed, open] = [fs.open("/dev/node"), fs.open("/dev/node")];
  const abort = new AbortController();
  const reads = [
    () => open.read(1, { signal: abort.signal }),
    () => closed.read(),
    () => open.read(),
  ].map(codeOf);
  abort.abort();
  await closed.close();
  await device.unbind();
  expect(await Promise.all(reads)).toEqual(["EINTR", "EBADF", "ENODEV"]);
});

describe("while the driver is suspended", () => {
  it("calls wait for the resume, or fail if they may not block", async () => {
    const { kernel, fs, file, chunks } = pipe();
    kernel.suspend();
    const calls = [file.write("a"), fs.open("/dev/node")];
    expect(await codeOf(() => file.read(1, { nonBlocking: true }))).toBe("EAGAIN");
    await tick();
    expect(chunks).toEqual([]);
    kernel.resume();
    await Promise.all(calls);
    expect(chunks.map(text)).toEqual(["a"]);
  });

  it("a blocked reader does not hold the suspend up, and is not polled", async () => {
    const { kernel, file, chunks, readers } = pipe();
    const reading = file.read();
    expect(kernel.suspend()).toBeUndefined();
    chunks.push("a");
    readers.wake();
    expect(chunks).toEqual(["a"]);
    kernel.resume();
    expect(text(await reading)).toBe("a");
  });

  it.each(["resume", "dispose"])("a closed file is released at the %s", async (end) => {
    const { kernel, file, calls } = pipe();
    kernel.suspend();
    await file.close();
    await tick();
    expect(calls).toEqual([]);
    await kernel[end]();
    await tick();
    expect(calls[0]).toBe("release");
  });

  it("no call is in progress, as the suspend has waited for it to end or to block", async () => {
    const { passed, open } = gate();
    const queue = new WaitQueue();
    const order = [];
    const operations = {
      write: () => passed.then(() => order.push("write")),
      read: (_, call) =>
        passed.then(tick).then(() => (order.push("read"), queue.wait(call, () => {}))),
      ioctl: (_, __, { signal }) => new Promise(() => signal),
    };
    const { kernel, fs } = withNode(() => operations, {}, { suspend: () => order.push("suspend") });
    const file = fs.open("/dev/node");
    void [file.write("x"), file.read(), file.ioctl(1)];
    const suspending = kernel.suspend();
    open();
    await suspending;
    expect(order).toEqual(["write", "read", "suspend"]);
  });

  it("a call that asked for the suspend is not waited for", async () => {
    const open = () => ({ write: (_, { parent }) => parent.kernel.suspend() });
    const { kernel, fs } = withNode(open, {}, { prepare: tick });
    await fs.open("/dev/node").write("mem");
    expect(kernel.powerState).toBe("suspended");
  });
});
