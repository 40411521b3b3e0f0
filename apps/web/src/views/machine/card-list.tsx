import type { CardModel } from "@plugbus/catalogue";
import type {
  EisaSlotEntry,
  IsaPnpCardEntry,
  JumperedCardEntry,
  MachineDescription,
} from "@plugbus/machine-description";
import { printable, readCard } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { setKeys } from "../../editing/edits.js";
import type { CardAddress } from "../../editing/entries.js";
import { heldBySlot } from "../../editing/write-back.js";
import { inspectCard } from "../../state/navigation.js";
import { attempt, change } from "../../state/work.js";
import { CheckField, TextField } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { CardRow } from "./card-row.js";
import { Jumpers } from "./jumpers.js";
import { LogicalDevices } from "./logical-devices.js";

interface CardProps<Card> {
  readonly description: MachineDescription;
  readonly card: Card;
  readonly index: number;
}

interface FlagProps {
  readonly label: string;
  readonly owner: string;
  readonly address: CardAddress;
  readonly checked: boolean;
  /** The key and its value while the box is checked. */
  readonly writes: readonly [key: string, value: string];
}

function Flag({ address, writes: [key, value], ...field }: FlagProps): JSX.Element {
  return (
    <CheckField
      {...field}
      onToggle={(on) => change((now) => setKeys(now, address, { [key]: on ? value : undefined }))}
    />
  );
}

function ShortSlot(
  props: Omit<FlagProps, "label" | "writes"> & { description: MachineDescription },
): JSX.Element | null {
  const { description, ...flag } = props;
  if (description.board === "xt") return null;
  return <Flag {...flag} label="In an 8-bit slot" writes={["slot", "8-bit"]} />;
}

function ModelFacts({ model }: { model: CardModel }): JSX.Element {
  const { notes = [], unverified = [], sources } = model;
  const facts = [
    ...notes,
    unverified.length > 0 ? `Unverified, so check the manual: ${unverified.join(", ")}.` : "",
    sources.length > 0 ? `Sources: ${sources.join("; ")}.` : "",
  ];
  return (
    <>
      {facts.filter(Boolean).map((fact) => (
        <p key={fact} class="muted">
          {printable(fact)}
        </p>
      ))}
    </>
  );
}

function PnpCard({ description, card, index }: CardProps<IsaPnpCardEntry>): JSX.Element {
  const { label, plugged, rom, model, slot } = card;
  const { id, name } = readCard(rom);
  const shared = { description, address: { section: "isapnp", index } as const };
  return (
    <CardRow
      {...shared}
      label={label}
      what={`Plug and Play · ${model?.title ?? (name || id)}`}
      outBy={!plugged && "plugged"}
      tools={
        <IconButton icon="chip" label={`Inspect ${label}`} onClick={() => inspectCard(label)} />
      }
      details={<ShortSlot {...shared} owner={label} checked={slot === 8} />}
    >
      <LogicalDevices card={card} index={index} />
    </CardRow>
  );
}

function JumperedCard({ description, card, index }: CardProps<JumperedCardEntry>): JSX.Element {
  const { label, model, chip, origin, plugged, skip } = card;
  const address = { section: "isa", index } as const;
  const shared = { address, owner: label };
  const details = origin !== "pci" && (
    <>
      {model?.width !== 8 && (
        <ShortSlot {...shared} description={description} checked={card.slot === 8} />
      )}
      <Flag
        {...shared}
        label="Can share its IRQ"
        checked={card.shareIrq}
        writes={["shareIrq", "true"]}
      />
      {model && <ModelFacts model={model} />}
    </>
  );
  const doubt = model?.unverified?.length ? " · partly unverified" : "";
  return (
    <CardRow
      {...{ description, address, label, details }}
      what={model ? model.title + doubt : chip ? `Jumpered · ${chip.name}` : "Jumpered"}
      outBy={skip ? "skip" : !plugged && "plugged"}
    >
      {!skip && <Jumpers address={address} card={card} />}
      {!skip && (card.settings.priorities.length > 0 || card.pin) && (
        <Flag
          {...shared}
          label="Pinned, so no plan moves it"
          checked={card.pin !== undefined}
          writes={["pin", "true"]}
        />
      )}
    </CardRow>
  );
}

function EisaCard({ description, card, index }: CardProps<EisaSlotEntry>): JSX.Element {
  const { slot, id, enabled, settings, shareIrq = false } = card;
  const [label, address] = [`eisa${slot}`, { section: "eisa", index } as const];
  const details = (
    <>
      <TextField
        label="EISA id"
        owner={label}
        class="mono"
        value={id}
        onCommit={(typed) => attempt((now) => setKeys(now, address, { id: typed }))}
      />
      <Flag
        label="Can share its IRQ"
        owner={label}
        address={address}
        checked={shareIrq}
        writes={["shareIrq", "true"]}
      />
    </>
  );
  return (
    <CardRow
      {...{ description, address, label, details }}
      what={`EISA slot ${slot} · ${id}`}
      outBy={!enabled && "enabled"}
    >
      <Jumpers address={address} card={{ label, settings, resources: heldBySlot(card) }} />
    </CardRow>
  );
}

export function CardList({ description }: { description: MachineDescription }): JSX.Element {
  const { isapnp, isa, eisa } = description;
  // The board's devices come last in `isa`, so the cards keep their indexes.
  const cards = isa.filter(({ origin }) => origin !== "onboard");
  const slots = eisa?.slots ?? [];
  if (isapnp.length + cards.length + slots.length === 0) {
    return (
      <p class="hollow">The slots are empty. Add a card, or drop an EEPROM dump on the page.</p>
    );
  }
  // Rows go by position, so that one keeps the focus when its card is renamed.
  return (
    <ul class="list cards">
      {isapnp.map((card, index) => (
        <PnpCard key={index} {...{ description, card, index }} />
      ))}
      {cards.map((card, index) => (
        <JumperedCard key={index} {...{ description, card, index }} />
      ))}
      {slots.map((card, index) => (
        <EisaCard key={`eisa${card.slot}`} {...{ description, card, index }} />
      ))}
    </ul>
  );
}
