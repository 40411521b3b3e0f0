import { computed, signal } from "@preact/signals";

/** The views, in the order of their tabs. A key is also the view's place in the address. */
export const VIEW_TITLES = {
  machine: "Machine",
  map: "Resource map",
  kernel: "Kernel",
  card: "Card",
  isolation: "Isolation",
  lab: "Lab",
};

export type View = keyof typeof VIEW_TITLES;

const addressedView = signal<View>("map");
export const isNarrow = signal(false);
export const isPrinting = signal(false);
/** The machine has a tab only on a narrow screen; on a wide one it is always beside the others. */
export const view = computed(() =>
  addressedView.value === "machine" && !isNarrow.value ? "map" : addressedView.value,
);
export const machineMode = signal<"form" | "yaml">("form");
export const dialog = signal<"add" | "open" | "export" | null>(null);
/** The label of the card that the card view shows. */
export const inspectedCard = signal<string | null>(null);
export const showsFirstFit = signal(false);

/** Each change of view is a step for the browser's Back button. */
export function showView(next: View): void {
  if (next === view.value) return;
  history.pushState(null, "", `#${next}`);
  addressedView.value = next;
}

export function inspectCard(label: string): void {
  inspectedCard.value = label;
  showView("card");
}

export function showYaml(): void {
  machineMode.value = "yaml";
  if (isNarrow.value) showView("machine");
}

export function followAddress(): void {
  const update = (): void => {
    const name = location.hash.slice(1);
    addressedView.value = Object.hasOwn(VIEW_TITLES, name) ? (name as View) : "map";
    dialog.value = null;
  };
  addEventListener("hashchange", update);
  update();
}

export function followMedia(): void {
  addEventListener("beforeprint", () => (isPrinting.value = true));
  addEventListener("afterprint", () => (isPrinting.value = false));
  matchMedia("print").addEventListener("change", ({ matches }) => (isPrinting.value = matches));
  const query = matchMedia("screen and (max-width: 56rem)");
  const update = (): void => {
    isNarrow.value = query.matches;
  };
  query.addEventListener("change", update);
  update();
}
