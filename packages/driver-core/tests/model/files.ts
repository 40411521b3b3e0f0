import { registerMisc } from "../../../miscdevice/src/index.js";
import { isPromise, WaitQueue } from "../../src/index.js";

const GONE = ["ENODEV", "EBADF"];

/** Misc devices of the drivers of `Devices`, which are opened, used, closed and deregistered at any time. */
export class Nodes {
  nodes = [];
  files = [];

  constructor(world) {
    this.world = world;
    world.addOperation(4, () => this.#open());
    world.addOperation(4, () => this.#call(world.pick(this.files.slice(-6))));
    world.addOperation(2, () => this.#close(world.take(this.files)));
    world.addOperation(1, () => {
      const { misc } = world.take(this.nodes) ?? {};
      if (misc) world.request(() => (world.chance(0.5) ? misc : misc.device).dispose());
    });
  }

  acquire(context, session) {
    const { world } = this;
    session.calls = 0;
    if (world.chance(0.6)) return;
    const data = { files: 0 };
    const queue = new WaitQueue();
    const guarded = (rest, isRelease) => {
      world.count("file call");
      world.check(["probing", "bound"].includes(session.phase), "a file call came after remove");
      world.check(!data.freed, "data was freed before its last user");
      world.check(!session.suspended || isRelease, "a call reached a suspended driver");
      session.calls++;
      const end = () => session.calls--;
      let result;
      try {
        world.maybeReenter();
        result = rest();
        return isPromise(result) ? result.finally(end) : result;
      } finally {
        if (!isPromise(result)) end();
      }
    };
    const open = () => {
      world.maybeFail();
      const released = world.track("a file");
      const release = () => (data.files--, released(), world.maybeFail());
      data.files++;
      return {
        read: (_, call) => guarded(() => queue.wait(call, () => undefined)),
        write: (_, call) => guarded(() => world.eventually(() => world.maybeFail(), call)),
        release: () => guarded(() => world.eventually(release), true),
      };
    };
    const name = `node${world.nextSerial()}`;
    const released = context.sleep && world.track("the data of a misc device");
    const misc = registerMisc(context, {
      name,
      open: () => guarded(() => world.eventually(open)),
      free() {
        world.check(data.files === 0, "data was freed before its last user");
        data.freed = true;
        released();
      },
    });
    this.nodes = [{ name, misc }, ...this.nodes.slice(0, 5)];
  }

  removing(session) {
    this.world.check(session.calls === 0, "remove did not wait for a file call");
  }

  #open() {
    const { world } = this;
    const { name } = world.pick(this.nodes) ?? {};
    const open = () => world.kernel.fs.open(`/dev/${name}`);
    const keep = (file) => this.files.push(file);
    if (name) world.request(open, ["ENODEV", "ENOENT"], keep, { mayBlock: world.usesPower });
  }

  /** A close that a suspend overtakes waits for the resume, as any other call does. */
  #close(file) {
    this.world.request(() => file?.close(), [], undefined, { mayBlock: this.world.usesPower });
  }

  #call(file) {
    const { world } = this;
    if (world.chance(0.5)) world.request(() => file?.read(), GONE, undefined, { mayBlock: true });
    else world.request(() => file?.write("x"), GONE, undefined, { mayBlock: world.usesPower });
  }
}

/** One open pipe, with overlapping short reads and a writer that reuses its buffer. */
export class Pipe {
  written = 0;
  /** The sum of the bytes that have been written and not read. */
  balance = 0;
  read = 0;
  readers = 0;
  buffer = new Uint8Array(3);

  constructor(world) {
    this.world = world;
    const readers = new WaitQueue();
    const chunks = [];
    const read = (_, call) => readers.wait(call, () => chunks.shift());
    const write = (bytes) => (chunks.push(bytes), readers.wake());
    registerMisc(world.kernel, { name: "pipe", open: () => ({ read, write }) });
    this.file = world.kernel.fs.open("/dev/pipe");
    world.addOperation(1, () => this.#write());
    world.addOperation(2, () => this.#read());
  }

  checkAtRest() {
    const isEmpty = this.read === this.written;
    this.world.check(isEmpty || this.readers === 0, "a reader sleeps while there are bytes");
    this.world.check(!isEmpty || this.balance === 0, "a pipe gave other bytes than it was given");
  }

  #write() {
    const { buffer } = this;
    for (let at = 0; at < buffer.length; at++) this.balance += buffer[at] = this.written++ % 251;
    this.world.request(() => this.file.write(buffer), GONE);
  }

  #read() {
    if (this.readers > 3) return;
    const received = (bytes) => {
      this.readers--;
      this.read += bytes.length;
      for (const byte of bytes) this.balance -= byte;
    };
    this.readers++;
    this.world.request(() => this.file.read(2), GONE, received, { mayBlock: true });
  }
}
