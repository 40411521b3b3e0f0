import type { DeviceAddress } from "@plugbus/machine";
import type { IsaPnpCardEntry, MachineDescription } from "@plugbus/machine-description";
import { printable, readCard } from "@plugbus/pnp-format";
import type { ComponentChildren, JSX } from "preact";
import {
  removeCard,
  setPlugged,
  setSlotIrq,
  setWish,
  unpin,
  type Wish,
} from "../../editing/edits.js";
import { inspectCard } from "../../state/navigation.js";
import { isPlanning, planned } from "../../state/results.js";
import { change } from "../../state/work.js";
import { Badge } from "../../widgets/blocks.js";
import { SelectField } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { count } from "../../words.js";
import { isFailure, STATUS_WORDS } from "../map/problems.js";
import { ownerAt, Swatch } from "../owners.js";
import { Jumpers, SLOT_IRQS } from "./jumpers.js";

const WISHES: readonly (readonly [Wish, string])[] = [
  ["automatic", "Automatic"],
  ["require", "Must work"],
  ["skip", "Switched off"],
];

interface RowProps {
  readonly description: MachineDescription;
  readonly section: DeviceAddress["section"];
  readonly index: number;
  readonly name: string;
  readonly what: string;
  readonly plugged?: boolean;
  readonly tools?: ComponentChildren;
  readonly children?: ComponentChildren;
}

function CardRow(props: RowProps): JSX.Element {
  const { description, section, index, plugged = true } = props;
  const name = printable(props.name);
  const address = { section, index, logical: null };
  const devices = isPlanning.value ? [] : (planned.value?.value?.present.devices ?? []);
  const failed = devices.find(
    (device) =>
      device.address.section === section && device.address.index === index && isFailure(device),
  );
  return (
    <li class="card-row">
      <Swatch owner={ownerAt(description, address)} />
      <div class="card-title">
        <h3>{name}</h3>
        {failed && <Badge tone="bad">{STATUS_WORDS[failed.status]}</Badge>}
        {!plugged && (
          <button
            type="button"
            class="link"
            onClick={() => change((now) => setPlugged(now, address))}
          >
            Not plugged in: fit it
          </button>
        )}
        <p class="muted">{props.what}</p>
      </div>
      <div class="row tight">
        {props.tools}
        <IconButton
          icon="close"
          label={`Take out ${name}`}
          onClick={() => change((now) => removeCard(now, address), `Took out ${name}.`)}
        />
      </div>
      {props.children && <div class="card-controls">{props.children}</div>}
    </li>
  );
}

function LogicalDevices({ entry, index }: { entry: IsaPnpCardEntry; index: number }): JSX.Element {
  const { devices } = readCard(entry.rom);
  const hasWishes = entry.devices.some(({ pin, required, skip }) => pin ?? (required || skip));
  return (
    <details open={hasWishes || undefined}>
      <summary>{count(devices.length, "logical device")}</summary>
      {devices.map(({ ids, name }, logical) => {
        const wishes = entry.devices.find((device) => device.logical === logical);
        const address: DeviceAddress = { section: "isapnp", index, logical };
        return (
          <div key={logical} class="row">
            <SelectField
              label={printable(name || ids[0])}
              owner={entry.label}
              class="inline spread"
              value={wishes?.skip ? "skip" : wishes?.required ? "require" : "automatic"}
              options={WISHES}
              onSelect={(wish) => change((now) => setWish(now, address, wish as Wish))}
            />
            {wishes?.pin && (
              <button type="button" onClick={() => change((now) => unpin(now, address))}>
                Unpin
              </button>
            )}
          </div>
        );
      })}
    </details>
  );
}

export function CardList({ description }: { description: MachineDescription }): JSX.Element {
  const { isapnp, isa, eisa } = description;
  const slots = eisa?.slots ?? [];
  if (isapnp.length + isa.length + slots.length === 0) {
    return (
      <p class="hollow">The slots are empty. Add a card, or drop an EEPROM dump on the page.</p>
    );
  }
  return (
    <ul class="list cards">
      {isapnp.map((entry, index) => {
        const { label, plugged, rom } = entry;
        const { id, name } = readCard(rom);
        return (
          <CardRow
            key={label}
            {...{ description, index, plugged }}
            section="isapnp"
            name={label}
            what={`Plug and Play · ${printable(name || id)}`}
            tools={
              <IconButton
                icon="chip"
                label={`Inspect ${label}`}
                onClick={() => inspectCard(label)}
              />
            }
          >
            <LogicalDevices entry={entry} index={index} />
          </CardRow>
        );
      })}
      {isa.map((card, index) => (
        <CardRow
          key={card.label}
          {...{ description, index }}
          section="isa"
          name={card.label}
          plugged={card.plugged}
          what={card.chip ? `Jumpered · ${card.chip.name}` : "Jumpered"}
        >
          <Jumpers card={card} index={index} />
        </CardRow>
      ))}
      {slots.map(({ slot, id, irq, enabled }, index) => (
        <CardRow
          key={`eisa${slot}`}
          {...{ description, index }}
          section="eisa"
          name={`eisa${slot}`}
          what={`EISA slot ${slot} · ${id}${enabled ? "" : " · disabled"}`}
        >
          <SelectField
            label="IRQ"
            owner={`eisa${slot}`}
            class="mono inline"
            value={String(irq ?? "")}
            options={[["", "none"], ...new Set([...SLOT_IRQS, irq ?? 3].map(String))]}
            onSelect={(line) => change((now) => setSlotIrq(now, index, line))}
          />
        </CardRow>
      ))}
    </ul>
  );
}
