import {
  errorCode,
  isPromise,
  KernelError,
  runSteps,
  wait,
  type MaybePromise,
  type Steps,
  type SuspendTarget,
} from "@plugbus/driver-core";
import { recordOf } from "../devices/device-record.js";
import type { PnpCard, PnpDevice } from "../devices/types.js";
import { checkIdPatterns, hasId, matchesId } from "../ids/match.js";
import type { BoundPnpDevice } from "./bound-device.js";
import type { BusDriver, ResourceFlags } from "./bus.js";

/** A row of a card driver's id table. It may carry anything else that the driver wants to know. */
export interface PnpCardId {
  /** The card's id, with the wildcards of a device id. */
  readonly id: string;
  /** Ids that some device on the card must fit, each. The first names the main device. */
  readonly devices: readonly string[];
}

/** What a card driver is handed. All its devices are bound together, and unbound together. */
export interface BoundPnpCard {
  readonly card: PnpCard;
  /** The main device, already activated. It is the first to be unbound and the last to be freed. */
  readonly main: BoundPnpDevice;
  /**
   * During `probe`, activates and binds the first free device that fits `id`, or the first after
   * `after`. The main device counts as free until it has been asked for. Undefined if there is no
   * such device, or no resources for it.
   */
  request(id: string, after?: BoundPnpDevice): BoundPnpDevice | undefined;
}

/** A driver for several devices of one card. Each callback runs once per card. */
export interface PnpCardDriver<
  Id extends PnpCardId = PnpCardId,
  State = unknown,
> extends ResourceFlags {
  readonly name: string;
  readonly ids: readonly Id[];
  probe(card: BoundPnpCard, id: Id): MaybePromise<State>;
  remove?(card: BoundPnpCard, state: State): unknown;
  suspend?(card: BoundPnpCard, state: State, target?: SuspendTarget): unknown;
  resume?(card: BoundPnpCard, state: State): unknown;
  shutdown?(card: BoundPnpCard, state: State): unknown;
}

/** A device that is being bound on request, with its context once the bus has made one. */
type Invitations = Map<PnpDevice, BoundPnpDevice | undefined>;

/** The state of the main device's binding. The other devices have none. */
interface CardBinding<State> {
  readonly card: BoundPnpCard;
  readonly state: State;
}

/**
 * A card driver matches only a card's main device, and binds the others from that probe. Links make
 * them suppliers of the main device, which gives the order of unbind, suspend and resume.
 */
export function cardDriverOnBus<Id extends PnpCardId, State>(
  driver: PnpCardDriver<Id, State>,
): BusDriver {
  const { name, doNotChange, disable } = driver;
  checkIdPatterns(
    name,
    driver.ids.flatMap(({ id, devices }) => [id, ...devices]),
  );
  const invitations: Invitations = new Map();

  function rowFor(device: PnpDevice): Id | undefined {
    const { card } = device;
    const row = card && driver.ids.find((candidate) => fits(candidate, card));
    const main = card?.devices.find((other) => hasId(other, row?.devices[0] ?? "ANYDEVS"));
    return main === device ? row : undefined;
  }

  function* probeMain(main: BoundPnpDevice): Steps<CardBinding<State>> {
    const row = rowFor(main.data);
    if (!row || !main.data.card) throw new KernelError("ENODEV", `${name} does not list the card`);
    const card = new CardSession(main.data.card, main, invitations);
    try {
      return { card, state: yield* wait(driver.probe(card, row)) };
    } catch (error) {
      // Each bind sets off a retry of deferred probes, so this one would go round for ever.
      if (errorCode(error) !== "EPROBE_DEFER" || !card.hasMembers) throw error;
      throw new KernelError("EINVAL", "cannot defer after requesting another device of the card");
    }
  }

  const oncePerCard =
    (callback: "remove" | "resume" | "shutdown") =>
    (_: BoundPnpDevice, binding: CardBinding<State> | undefined): unknown =>
      binding && driver[callback]?.(binding.card, binding.state);

  return {
    name,
    doNotChange,
    disable,
    matches: (device) => invitations.has(device) || rowFor(device) !== undefined,
    probe(device) {
      if (!invitations.has(device.data)) return runSteps(probeMain(device));
      invitations.set(device.data, device);
      return undefined;
    },
    remove: oncePerCard("remove"),
    suspend: (_, binding: CardBinding<State> | undefined, target) =>
      binding && driver.suspend?.(binding.card, binding.state, target),
    resume: oncePerCard("resume"),
    shutdown: oncePerCard("shutdown"),
  };
}

function fits({ id, devices }: PnpCardId, card: PnpCard): boolean {
  return (
    matchesId(id, card.id) &&
    devices.every((pattern) => card.devices.some((device) => hasId(device, pattern)))
  );
}

class CardSession implements BoundPnpCard {
  readonly card: PnpCard;
  readonly main: BoundPnpDevice;
  hasMembers = false;
  #isMainRequested = false;
  readonly #invitations: Invitations;

  constructor(card: PnpCard, main: BoundPnpDevice, invitations: Invitations) {
    this.card = card;
    this.main = main;
    this.#invitations = invitations;
  }

  request(id: string, after?: BoundPnpDevice): BoundPnpDevice | undefined {
    const { card, main } = this;
    if (main.device.state !== "probing" || main.signal.aborted) {
      throw new KernelError("EPERM", "a card's devices can be requested only during its probe");
    }
    const isFree = (device: PnpDevice): boolean =>
      device === main.data ? !this.#isMainRequested : recordOf(device).user === undefined;
    const device = card.devices
      .slice(after ? card.devices.indexOf(after.data) + 1 : 0)
      .find((candidate) => hasId(candidate, id) && isFree(candidate));
    if (device !== main.data) return device && this.#join(device);
    this.#isMainRequested = true;
    return main;
  }

  #join(device: PnpDevice): BoundPnpDevice | undefined {
    const member = this.#bind(device);
    if (!member) return undefined;
    this.hasMembers = true;
    const link = this.main.device.linkTo(device.node);
    this.main.onRelease(() => {
      // With the link in place, the member would wait for the main device, which waits for it.
      void link.dispose();
      return device.node.state === "bound" ? member.unbind() : undefined;
    }, `the device ${device.name}`);
    return member;
  }

  #bind(device: PnpDevice): BoundPnpDevice | undefined {
    this.#invitations.set(device, undefined);
    try {
      const binding = device.node.bind(this.main.driverName);
      // It is busy, and will be refused when its turn comes, as the invitation has lapsed.
      if (isPromise(binding)) binding.catch(() => undefined);
      return this.#invitations.get(device);
    } catch {
      // The kernel has logged why.
      return undefined;
    } finally {
      this.#invitations.delete(device);
    }
  }
}
