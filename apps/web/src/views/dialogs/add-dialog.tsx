import {
  isPnpModel,
  nearModels,
  searchModels,
  type CardKind,
  type CardModel,
  type PnpModel,
} from "@plugbus/catalogue";
import { printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { addCard, addEisaCard } from "../../editing/edits.js";
import { ownModels } from "../../project/own-models.js";
import type { Project } from "../../project/project.js";
import { change, good } from "../../state/work.js";
import { Section } from "../../widgets/blocks.js";
import { Dialog } from "../../widgets/dialog.js";
import { count } from "../../words.js";
import { Choice, FileChoice, type DialogProps } from "./choices.js";

const KIND_TITLES: Record<CardKind, string> = {
  sound: "Sound",
  midi: "MIDI",
  network: "Network",
  storage: "Storage",
  video: "Video",
  serial: "Serial",
  parallel: "Parallel",
  input: "Input",
  memory: "Memory",
  industrial: "Industrial",
  other: "Other",
};

function noteOf(model: CardModel | PnpModel): string {
  if (isPnpModel(model)) return `${model.name} · Plug and Play`;
  const doubt = model.unverified?.length ? " · partly unverified" : "";
  return `${model.name} · ${model.width}-bit${doubt}`;
}

export function AddDialog({ onClose }: DialogProps): JSX.Element {
  const words = useSignal("");
  const kind = useSignal<string | null>(null);
  const own = useMemo(() => (good.value ? ownModels(good.value.project) : []), []);
  const found = searchModels(words.value, own);
  const models = found.length > 0 ? found : nearModels(words.value, own);
  const shown = models.filter((model) => (kind.value ?? model.kind) === model.kind);
  const kinds = Object.entries(KIND_TITLES).filter(([key]) =>
    models.some((model) => model.kind === key),
  );

  function add(title: string, edit: (project: Project) => Project): void {
    change(edit, `Added ${printable(title)}.`);
    onClose();
  }
  const addModel = (model: CardModel | PnpModel): void =>
    add(model.title, (now) =>
      addCard(now, isPnpModel(model) ? "isapnp" : "isa", { model: model.name }),
    );
  const blankName = (found.length === 0 && words.value.trim()) || "card";

  return (
    <Dialog title="Add a card" onClose={onClose}>
      <div class="stack tight">
        <input
          type="search"
          autofocus
          aria-label="Search the catalogue"
          placeholder="Search by name or id, such as NE2000"
          spellcheck={false}
          onInput={(event) => {
            words.value = event.currentTarget.value;
            kind.value = null;
          }}
        />
        <div class="row wrap kinds" role="group" aria-label="Kind of card">
          {[[null, "All"] as const, ...kinds].map(([key, title]) => (
            <button
              key={title}
              type="button"
              aria-pressed={kind.value === key}
              onClick={() => (kind.value = key)}
            >
              {title}
            </button>
          ))}
        </div>
        <p class="muted" aria-live="polite">
          {found.length > 0
            ? `${count(shown.length, "card")}. Each comes set as it left the factory, where that is known.`
            : `No card has those words.${models.length > 0 ? " These are the nearest." : ""}`}
        </p>
        <div class="choices-grid catalogue">
          {shown.map((model) => (
            <Choice
              key={model.name}
              title={printable(model.title)}
              note={printable(noteOf(model))}
              onClick={() => addModel(model)}
            />
          ))}
        </div>
      </div>
      <Section title="Not in the catalogue">
        <div class="choices-grid unlisted">
          <Choice
            title="Blank card"
            note="You give its ports, IRQ and DMA."
            onClick={() => add("a blank card", (now) => addCard(now, "isa", { name: blankName }))}
          />
          <Choice
            title="PCI card"
            note="It takes an IRQ that it can share."
            onClick={() => add("a PCI card", (now) => addCard(now, "pci", { name: "PCI card" }))}
          />
          <Choice
            title="EISA card"
            note="A 3Com 3C592, until you change its id."
            onClick={() => add("an EISA card", (now) => addEisaCard(now, "TCM5920"))}
          />
        </div>
        <FileChoice
          title="A card of your own…"
          note="An EEPROM dump, a listing from pnpdump or Linux, card YAML or a file of models."
          onClose={onClose}
        />
      </Section>
    </Dialog>
  );
}
