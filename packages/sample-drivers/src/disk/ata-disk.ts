import { KernelError, toKernelError, type Logger } from "@plugbus/driver-core";
import { readNumber } from "@plugbus/pnp-format";
import type { AtaChannel } from "./ata-channel.js";
import { SECTOR_SIZE, type Disk } from "./disk-file.js";

const READ_SECTORS = 0x20;
const WRITE_SECTORS = 0x30;
const READ_MULTIPLE = 0xc4;
const WRITE_MULTIPLE = 0xc5;
const SET_MULTIPLE_MODE = 0xc6;
const FLUSH_CACHE = 0xe7;
const IDENTIFY_DEVICE = 0xec;

/** Word numbers in the answer to IDENTIFY DEVICE. */
const WORD = { serial: 10, model: 27, multiple: 47, capabilities: 49, sectors: 60, commands: 83 };
const HAS_LBA = 0x0200;
/** The top two bits of the word say that it is valid. */
const HAS_FLUSH_CACHE = { mask: 0xd000, value: 0x5000 };
/** The error bits for a command that was aborted and for a medium that was changed. */
const ERROR_REFUSED = 0x04 | 0x20;
const ATTEMPTS = 3;

interface Identity {
  readonly model: string;
  readonly serial: string;
  readonly sectorCount: number;
  readonly sectorsPerBlock: number;
  readonly hasWriteCache: boolean;
}

/** A disk as it has identified itself. Hold the channel's gate to use it. */
export class AtaDisk implements Disk {
  readonly sectorsPerRequest = 256;
  readonly sectorCount: number;
  readonly model: string;
  readonly #channel: AtaChannel;
  readonly #identity: Identity;
  readonly #log: Logger;
  #setUpAfterResets: number;
  #needsFlush = false;
  #hasGone = false;

  private constructor(channel: AtaChannel, identity: Identity, log: Logger) {
    this.sectorCount = identity.sectorCount;
    this.model = identity.model;
    this.#channel = channel;
    this.#identity = identity;
    this.#log = log;
    this.#setUpAfterResets = channel.resets;
  }

  static async find(channel: AtaChannel, log: Logger): Promise<AtaDisk> {
    return new AtaDisk(channel, await setUp(channel), log);
  }

  read(lba: number, count: number): Promise<Uint8Array> {
    const { sectorsPerBlock } = this.#identity;
    const command = { code: sectorsPerBlock > 1 ? READ_MULTIPLE : READ_SECTORS, lba, count };
    return this.#retrying(`the read at sector ${lba}`, () =>
      this.#channel.runReading(command, sectorsPerBlock),
    );
  }

  write(lba: number, sectors: Uint8Array): Promise<void> {
    const { sectorsPerBlock, hasWriteCache } = this.#identity;
    const code = sectorsPerBlock > 1 ? WRITE_MULTIPLE : WRITE_SECTORS;
    const command = { code, lba, count: sectors.length / SECTOR_SIZE };
    return this.#retrying(`the write at sector ${lba}`, async () => {
      await this.#channel.runWriting(command, sectorsPerBlock, sectors);
      this.#needsFlush = hasWriteCache;
    });
  }

  async flush(): Promise<void> {
    if (!this.#needsFlush || this.#hasGone) return;
    this.#needsFlush = false;
    await this.#retrying("the flush", () => this.#channel.run({ code: FLUSH_CACHE }));
  }

  async #retrying<T>(request: string, attempt: () => Promise<T>): Promise<T> {
    for (let attempts = 1; ; attempts++) {
      try {
        await this.#checkSameDisk();
        return await attempt();
      } catch (error) {
        const { code, message, evidence } = toKernelError(error);
        if (code !== "EIO" && code !== "ETIMEDOUT" && code !== "ENXIO") throw error;
        const failure = `${request} failed: ${message}`;
        // A disk that drops or refuses a valid command has lost its power or its medium, and may be
        // another one by now. That must not get the rest of this file's data.
        const isAnother = evidence.error === 0 || (Number(evidence.error) & ERROR_REFUSED) !== 0;
        this.#hasGone ||= code === "ENXIO" || isAnother;
        if (code !== "ENXIO") await this.#channel.reset();
        if (this.#hasGone || attempts === ATTEMPTS) throw new KernelError("EIO", failure, evidence);
        this.#log.warn(`${failure}; trying again`);
      }
    }
  }

  /** A reset or a sleep may have cost the disk its settings, or hidden an exchange of disks. */
  async #checkSameDisk(): Promise<void> {
    if (!this.#hasGone && this.#setUpAfterResets !== this.#channel.resets) {
      const found = await setUp(this.#channel);
      this.#hasGone = JSON.stringify(found) !== JSON.stringify(this.#identity);
      this.#setUpAfterResets = this.#channel.resets;
    }
    if (this.#hasGone) throw new KernelError("ENXIO", "the disk has gone");
  }
}

/** Asks the disk what it is, and has it move as many sectors for each interrupt as it can. */
async function setUp(channel: AtaChannel): Promise<Identity> {
  const data = await channel.runReading({ code: IDENTIFY_DEVICE }, 1);
  const word = (number: number): number => readNumber(data, 2 * number, 2);
  // The two characters of each word are swapped.
  const text = (first: number, length: number): string =>
    String.fromCharCode(...Array.from({ length }, (_, at) => data[2 * first + (at ^ 1)] ?? 0))
      .replace(/[^ -~]/g, " ")
      .trim();
  if (!(word(WORD.capabilities) & HAS_LBA)) {
    throw new KernelError("EOPNOTSUPP", "the disk is too old to take logical block addresses");
  }
  const sectorsPerBlock = word(WORD.multiple) & 0xff || 1;
  if (sectorsPerBlock > 1) await channel.run({ code: SET_MULTIPLE_MODE, count: sectorsPerBlock });
  return {
    model: text(WORD.model, 40),
    serial: text(WORD.serial, 20),
    sectorCount: readNumber(data, 2 * WORD.sectors, 4),
    sectorsPerBlock,
    hasWriteCache: (word(WORD.commands) & HAS_FLUSH_CACHE.mask) === HAS_FLUSH_CACHE.value,
  };
}
