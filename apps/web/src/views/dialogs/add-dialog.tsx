import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { addCard, catalogue, type CatalogueCard } from "../../catalogue/catalogue.js";
import { change } from "../../state/work.js";
import { Section } from "../../widgets/blocks.js";
import { Dialog } from "../../widgets/dialog.js";
import { Choice, FileChoice, type DialogProps } from "./choices.js";

const SHELVES = [
  {
    section: "isapnp",
    title: "Plug and Play",
    note: "The kernel finds them, and chooses their settings.",
  },
  { section: "isa", title: "Jumpered", note: "They stay where you set them." },
  { section: "eisa", title: "EISA", note: "" },
];

export function AddDialog({ onClose }: DialogProps): JSX.Element {
  const cards = useMemo(catalogue, []);
  function add(card: CatalogueCard): void {
    change((now) => addCard(now, card), `Added: ${card.title}.`);
    onClose();
  }
  return (
    <Dialog title="Add a card" onClose={onClose}>
      {SHELVES.map(({ section, title, note }) => (
        <Section key={section} title={title} note={note}>
          <div class="choices-grid">
            {cards
              .filter((card) => card.section === section)
              .map((card) => (
                <Choice
                  key={card.title}
                  title={card.title}
                  note={card.note}
                  onClick={() => add(card)}
                />
              ))}
          </div>
        </Section>
      ))}
      <FileChoice
        title="A card of your own…"
        note="An EEPROM dump in binary or hex, pnpdump text, or card YAML."
        onClose={onClose}
      />
    </Dialog>
  );
}
