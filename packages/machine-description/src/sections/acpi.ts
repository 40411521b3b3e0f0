import {
  descriptorOfTag,
  encodeAcpiOptions,
  hexDigits,
  normalizePnpId,
  readAcpiOptions,
  readAllocated,
  readOptions,
  writeAcpiResources,
} from "@plugbus/pnp-format";
import type { DeviceOptions, Tag } from "@plugbus/pnp-format";
import {
  converted,
  described,
  flag,
  hexBytes,
  listOf,
  mapping,
  optionalKey,
  quoted,
  scalar,
  text,
  word,
} from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import { atMost } from "../checks.js";
import type { Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import type { AcpiDescription, AcpiDeviceEntry } from "../model/firmware.js";
import { contradiction, deviceKeys, deviceSettings } from "./device.js";
import { encoded, needsWithoutSlot, firstRepeat, inlineResourceKeys } from "./firmware-device.js";

type WrittenDevice = Omit<AcpiDeviceEntry, "path"> & { readonly path: string | undefined };

interface WrittenTemplates {
  readonly current?: Tag[] | undefined;
  readonly options?: Tag[] | undefined;
  readonly crs?: Uint8Array | undefined;
  readonly prs?: Uint8Array | undefined;
  readonly shareIrq?: boolean | undefined;
}

const OPTIONAL_METHODS = ["_STA", "_SRS", "_DIS"] as const;
const OBJECTS = ["_HID", "_CID", "_DDN", "_CRS", "_PRS", ...OPTIONAL_METHODS] as const;

function readId(written: string): Reading<string> {
  const isAcpiId = /^[a-z\d]{4}[\da-f]{4}$/i.test(written);
  const value = isAcpiId ? written.toUpperCase() : normalizePnpId(written);
  return value === undefined
    ? { problem: `expected an id such as PNP0501 or ACPI0003, found ${quoted(written)}` }
    : { value };
}

/** A path that does not start at the root lies below the system bus. */
function readPath(written: string): Reading<string> {
  if (!/^\\?[a-z_]\w{0,3}(?:\.[a-z_]\w{0,3})*$/i.test(written)) {
    const expected = "names of up to four characters, such as COM1 or \\_SB.PCI0.COM1";
    return { problem: `expected ${expected}, found ${quoted(written)}` };
  }
  return { value: (written.startsWith("\\") ? written : `\\_SB.${written}`).toUpperCase() };
}

function conflictIn({ current, options, crs, prs }: WrittenTemplates): string | undefined {
  if (current && crs) return "current and crs both state _CRS; give one of them";
  if (options && prs) return "options and prs both state _PRS; give one of them";
  const isForeign = (tag: Tag): boolean => !descriptorOfTag(tag) && !tag.type.endsWith("dependent");
  return [...(current ?? []), ...(options ?? [])].some(isForeign)
    ? "an ACPI device lists only io, mem, irq and dma; write other descriptors under crs or prs"
    : undefined;
}

function inlineOptions(tags: readonly Tag[], shareIrq: boolean): DeviceOptions {
  const { entries, priorities } = readOptions(tags);
  return {
    priorities,
    entries: entries.map(({ descriptor, set }) => ({
      descriptor: descriptor.kind === "irq" ? { ...descriptor, shareable: shareIrq } : descriptor,
      set,
    })),
  };
}

function templatesOf(written: WrittenTemplates): Pick<AcpiDeviceEntry, "crs" | "prs"> {
  const { current = [], options, shareIrq = false } = written;
  const prs = options ? encodeAcpiOptions(inlineOptions(options, shareIrq)) : written.prs;
  if (written.crs) return { crs: written.crs, prs };
  const held = inlineOptions(current, shareIrq).entries.map(({ descriptor }) => descriptor);
  const offered = prs ? readAcpiOptions(prs).options : readOptions([]);
  const spare = needsWithoutSlot(held, offered).flatMap((need) => offered.entries[need] ?? []);
  const slots = [...held, ...spare.map(({ descriptor }) => descriptor)];
  const entries = slots.map((descriptor) => ({ descriptor, set: null }));
  const shape = encodeAcpiOptions({ entries, priorities: [] });
  return { crs: writeAcpiResources(shape, readAllocated(current)), prs };
}

function deviceSchema(context: Context): Schema<WrittenDevice> {
  const id = scalar("an id such as PNP0501", readId);
  const keys = mapping({
    id: described("_HID, such as PNP0501", id),
    compatible: optionalKey("_CID: ids whose drivers also serve it", () => listOf(id)),
    name: optionalKey("_DDN: the name that the firmware gives it", text),
    path: optionalKey("Its place in the namespace", () => scalar("a path", readPath)),
    ...inlineResourceKeys(),
    crs: optionalKey("The bytes of _CRS, in place of current", hexBytes),
    prs: optionalKey("The bytes of _PRS, in place of options", hexBytes),
    shareIrq: optionalKey("It can share its IRQs with others that say so", flag),
    present: optionalKey("false makes _STA say that it is absent", flag),
    enabled: optionalKey("Whether it is on at power-on", flag),
    methods: optionalKey(
      "Which of _STA, _SRS and _DIS it has; by default all with options, else _STA",
      () => listOf(word(OPTIONAL_METHODS)),
    ),
    fails: optionalKey("Objects whose evaluation fails", () => listOf(word(OBJECTS))),
    ...deviceKeys(context),
  });
  return converted(keys, (written): Reading<WrittenDevice> => {
    const problem = contradiction(written) ?? conflictIn(written);
    if (problem !== undefined) return { problem };
    const templates = encoded(() => templatesOf(written));
    if ("problem" in templates) return templates;
    const { name, path, compatible = [], present = true, fails = [] } = written;
    const hasOptions = templates.value.prs !== undefined;
    return {
      value: {
        path,
        ids: [written.id, ...compatible],
        name,
        present,
        enabled: written.enabled ?? (!hasOptions || (written.current ?? written.crs) !== undefined),
        ...templates.value,
        methods: written.methods ?? (hasOptions ? OPTIONAL_METHODS : ["_STA"]),
        fails,
        ...deviceSettings(written),
      },
    };
  });
}

function withPaths(devices: readonly WrittenDevice[]): Reading<AcpiDeviceEntry[]> {
  const value = devices.map((device, position) => ({
    ...device,
    path: device.path ?? `\\_SB.DV${hexDigits(position, 2).toUpperCase()}`,
  }));
  const repeat = firstRepeat(value.map(({ path }) => path));
  return repeat === undefined ? { value } : { problem: `two devices have the path ${repeat}` };
}

export function acpiSchema(context: Context): Schema<AcpiDescription> {
  const list = atMost(descriptionLimits.firmwareDevices, "devices", listOf(deviceSchema(context)));
  const keys = mapping({
    devices: optionalKey("The devices in the namespace", () => converted(list, withPaths)),
  });
  return converted(keys, ({ devices = [] }) => ({ value: { devices } }));
}
