import { signal } from "@preact/signals";

export type View = "machine" | "map" | "kernel" | "card" | "isolation";

/** The machine has a tab only on a narrow screen; on a wide one it is always beside the others. */
export const view = signal<View>("map");
export const machineMode = signal<"form" | "yaml">("form");
export const dialog = signal<"add" | "open" | "export" | null>(null);
/** The label of the card that the card view shows. */
export const inspectedCard = signal<string | null>(null);
export const showsFirstFit = signal(false);
export const isNarrow = signal(false);

export function inspectCard(label: string): void {
  inspectedCard.value = label;
  view.value = "card";
}

export function showYaml(): void {
  machineMode.value = "yaml";
  if (isNarrow.value) view.value = "machine";
}

export function followWidth(): void {
  const query = matchMedia("(max-width: 56rem)");
  const update = (): void => {
    isNarrow.value = query.matches;
    if (!query.matches && view.value === "machine") view.value = "map";
  };
  query.addEventListener("change", update);
  update();
}
