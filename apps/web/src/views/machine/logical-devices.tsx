import type { DeviceAddress } from "@plugbus/machine";
import type { IsaPnpCardEntry, Wishes } from "@plugbus/machine-description";
import { applyQuirks } from "@plugbus/pnp-core";
import { printable, readCard, type LogicalDevice, type ResourceKind } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { setWishes } from "../../editing/edits.js";
import { placesByPosition } from "../../editing/linked-settings.js";
import { KINDS, NO_WISHES, startText } from "../../editing/write-back.js";
import { change } from "../../state/work.js";
import { Disclosure } from "../../widgets/disclosure.js";
import { SelectField } from "../../widgets/fields.js";
import { count } from "../../words.js";
import { fieldTitle, fitsSlot } from "./jumpers.js";

const USES: Record<string, Partial<Wishes>> = {
  Automatic: NO_WISHES,
  "Must work": { required: true, skip: false },
  "Switched off": { required: false, skip: true, pin: undefined },
};

interface DeviceProps {
  readonly card: IsaPnpCardEntry;
  readonly device: LogicalDevice;
  readonly address: DeviceAddress;
}

function pinWith({ pin }: Wishes, kind: ResourceKind, nth: number, value: string): Wishes["pin"] {
  const starts = Array.from({ length: Math.max(pin?.[kind].length ?? 0, nth + 1) }, (_, at) =>
    at === nth ? (value === "any" ? null : Number(value)) : (pin?.[kind][at] ?? null),
  );
  while (starts.at(-1) === null) starts.pop();
  const next = { io: [], mem: [], irq: [], dma: [], ...pin, [kind]: starts };
  return KINDS.some((other) => next[other].length > 0) ? next : undefined;
}

function DeviceFields({ card, device: { ids, name, options }, address }: DeviceProps): JSX.Element {
  const wishes = card.devices.find(({ logical }) => logical === address.logical) ?? NO_WISHES;
  const title = printable(name || ids[0]);
  const wish = (next: Partial<Wishes> = {}): void => change((now) => setWishes(now, address, next));
  const offered = applyQuirks(ids, options).options;
  const pins = KINDS.flatMap((kind) =>
    placesByPosition(offered, kind).map((places, nth, { length }) => {
      const pinned = wishes.pin?.[kind][nth] ?? null;
      const starts = places.filter((place) => fitsSlot(card.slot, place)).map(({ start }) => start);
      if (starts.length < 2 && pinned === null) return null;
      const values = [...new Set([...starts, pinned ?? []].flat())];
      return (
        <SelectField
          key={`${kind}${nth}`}
          label={fieldTitle(kind, nth, length)}
          owner={`${card.label} ${title}`}
          class="mono"
          value={pinned === null ? "any" : startText(kind, pinned)}
          options={["any", ...values.map((start) => startText(kind, start))]}
          onSelect={(value) => wish({ pin: pinWith(wishes, kind, nth, value) })}
        />
      );
    }),
  );
  return (
    <div class="logical-device">
      <SelectField
        label={title}
        owner={card.label}
        class="inline spread"
        value={wishes.skip ? "Switched off" : wishes.required ? "Must work" : "Automatic"}
        options={Object.keys(USES)}
        onSelect={(use) => wish(USES[use])}
      />
      {!wishes.skip && <div class="jumpers">{pins}</div>}
    </div>
  );
}

export function LogicalDevices(props: { card: IsaPnpCardEntry; index: number }): JSX.Element {
  const { card, index } = props;
  const { devices } = readCard(card.rom);
  return (
    <Disclosure
      summary={`${count(devices.length, "logical device")}: pin or switch off`}
      startsOpen={card.devices.some(({ pin, required, skip }) => pin ?? (required || skip))}
    >
      {devices.map((device, logical) => (
        <DeviceFields
          key={logical}
          card={card}
          device={device}
          address={{ section: "isapnp", index, logical }}
        />
      ))}
    </Disclosure>
  );
}
