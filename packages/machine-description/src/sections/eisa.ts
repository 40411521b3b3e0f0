import { hex, normalizeEisaId, plainResource, type Resource } from "@plugbus/pnp-format";
import {
  converted,
  described,
  flag,
  integer,
  listOf,
  mapping,
  optionalKey,
  quoted,
  scalar,
} from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import { atMost, checked } from "../checks.js";
import type { Context } from "../checks.js";
import type { EisaDescription, EisaRootEntry, EisaSlotEntry } from "../model/eisa.js";
import { chipKey, pinSchema } from "./device.js";
import { firstRepeat } from "./firmware-device.js";
import { jumperSettings, settingSchema } from "./jumper-settings.js";
import { allResources, loneAddressDoubt, resourceKeys, resourceSchema } from "./resources.js";

const SLOT_PORTS = 0x1000;
const LAST_SLOT = 15;
const USUAL_SLOT_COUNT = 8;

function readId(written: string): Reading<string> {
  const value = normalizeEisaId(written);
  return value === undefined
    ? { problem: `expected three letters and four hex digits, found ${quoted(written)}` }
    : { value };
}

function slotSchema(id: Schema<string>, context: Context): Schema<EisaSlotEntry> {
  const keys = mapping({
    slot: described("The card's ports start at slot * 0x1000", integer(1, LAST_SLOT)),
    id: described("The card's id, such as TCM5920", id),
    enabled: optionalKey("The card's enable bit; true by default", flag),
    ...resourceKeys((kind) => resourceSchema(kind, context)),
    irq: optionalKey("The line that the configuration utility gave it", () => integer(0, 15)),
    shareIrq: optionalKey("The line is level-triggered, and can be shared", flag),
    settings: optionalKey("What else the configuration utility offers", () =>
      listOf(settingSchema(context)),
    ),
    pin: optionalKey("Values that the card must get", () => pinSchema(context)),
    needsPriming: optionalKey("A VLB card, which hides its id until primed", flag),
    chip: chipKey(context),
  });
  return converted(keys, ({ io, mem, dma, settings, enabled = true, ...slot }) => {
    const written = allResources({ io, mem, dma });
    if (written.length === 0 && !settings) return { value: { ...slot, enabled } };
    for (const resource of written) {
      if (resource.lone) context.warn(`EISA slot ${slot.slot}: ${loneAddressDoubt(resource)}`);
    }
    const resources = written.map(plainResource);
    const line: Resource[] =
      slot.irq === undefined ? [] : [{ kind: "irq", start: slot.irq, size: 1 }];
    const offered = jumperSettings(settings ?? [], [...resources, ...line], 16);
    if ("problem" in offered) return offered;
    return { value: { ...slot, enabled, resources, ...offered.value } };
  });
}

function rootSchema(): Schema<EisaRootEntry> {
  const base = checked(integer(0, LAST_SLOT * SLOT_PORTS), (port) =>
    port % SLOT_PORTS === 0 ? undefined : `expected a multiple of 0x1000, found ${hex(port)}`,
  );
  const keys = mapping({
    base: optionalKey("The first port of its slot 0; 0 by default", () => base),
    slotCount: optionalKey("How many slots follow slot 0", () => integer(0, LAST_SLOT)),
    dmaMask: optionalKey("The addresses that its cards reach", () => integer(0, 0xffff_ffff)),
    forceProbe: optionalKey("Probe its slots even if slot 0 is empty", flag),
  });
  return converted(keys, (written) => {
    const { base = 0, dmaMask = 0xffff_ffff, forceProbe = false } = written;
    const room = LAST_SLOT - base / SLOT_PORTS;
    const { slotCount = Math.min(USUAL_SLOT_COUNT, room) } = written;
    return slotCount > room
      ? { problem: `above ${hex(base)} there is room for ${room} slots, not ${slotCount}` }
      : { value: { base, slotCount, dmaMask, forceProbe } };
  });
}

function slotFilledTwice(slots: readonly EisaSlotEntry[]): string | undefined {
  const repeat = firstRepeat(slots.map(({ slot }) => slot));
  return repeat === undefined ? undefined : `slot ${repeat} holds two cards`;
}

function rootsOverlap(roots: readonly EisaRootEntry[]): string | undefined {
  const covered = roots.flatMap(({ base, slotCount }) =>
    Array.from({ length: slotCount + 1 }, (_, slot) => base + slot * SLOT_PORTS),
  );
  const repeat = firstRepeat(covered);
  return repeat === undefined
    ? undefined
    : `two roots cover the slot at ${hex(repeat)}; change a base or lower a slotCount`;
}

export function eisaSchema(context: Context): Schema<EisaDescription> {
  const id = scalar("an EISA id such as TCM5920", readId);
  const keys = mapping({
    mainboard: optionalKey("The id in slot 0", () => id),
    slots: optionalKey("The cards", () =>
      checked(listOf(slotSchema(id, context)), slotFilledTwice),
    ),
    roots: optionalKey("The buses that the kernel probes; by default one, with slots 1 to 8", () =>
      checked(atMost(LAST_SLOT + 1, "roots", listOf(rootSchema())), rootsOverlap),
    ),
  });
  return converted(keys, (written) => ({ value: { ...written, slots: written.slots ?? [] } }));
}
