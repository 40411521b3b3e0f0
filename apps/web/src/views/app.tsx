import { useSignal } from "@preact/signals";
import type { ComponentType, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { textIn } from "../project/files.js";
import { dialog, isNarrow, showView, view, VIEW_TITLES, type View } from "../state/navigation.js";
import { openFiles } from "../state/opening.js";
import { isBooting, isPlanning, pendingActions } from "../state/results.js";
import { good, project, redo, undo } from "../state/work.js";
import { Empty } from "../widgets/blocks.js";
import { lazy } from "../widgets/lazy.js";
import { Tabs } from "../widgets/tabs.js";
import { CardView } from "./card/card-view.js";
import { AddDialog } from "./dialogs/add-dialog.js";
import { ExportDialog } from "./dialogs/export-dialog.js";
import { OpenDialog } from "./dialogs/open-dialog.js";
import { Header } from "./header.js";
import { IsolationView } from "./isolation/isolation-view.js";
import { KernelView } from "./kernel/kernel-view.js";
import { MachinePane } from "./machine/machine-pane.js";
import { MapView } from "./map/map-view.js";
import { Notices } from "./notices.js";

// The lab brings an editor, a compiler and a sandbox, so none of it loads until it is opened.
const loadLab = (): Promise<typeof import("../lab/views/index.js")> =>
  import("../lab/views/index.js");
const LessonPane = lazy(async () => (await loadLab()).LessonPane);

const VIEWS: Record<View, ComponentType> = {
  machine: MachinePane,
  map: MapView,
  kernel: KernelView,
  card: CardView,
  isolation: IsolationView,
  lab: lazy(async () => (await loadLab()).LabView),
};
const DIALOGS = { add: AddDialog, open: OpenDialog, export: ExportDialog };

function onShortcut(event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  // Plain fields and the card's editor have an undo of their own.
  const isField = event.target instanceof Element && event.target.matches("input[type=text]");
  if (!(event.ctrlKey || event.metaKey) || event.defaultPrevented || isField) return;
  // Behind a dialog, the change would go unseen.
  if ((key !== "z" && key !== "y") || dialog.value) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
}

/** Takes files that are dropped anywhere, and says whether some are held over the page. */
function useDropping(): boolean {
  const isOver = useSignal(false);
  useEffect(() => {
    const listening = new AbortController();
    const listen = (
      name: "dragover" | "dragleave" | "drop",
      use: (event: DragEvent) => void,
    ): void =>
      addEventListener(
        name,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          // The editor would paste the file's text.
          event.stopPropagation();
          use(event);
        },
        { capture: true, signal: listening.signal },
      );
    listen("dragover", () => (isOver.value = true));
    listen("dragleave", ({ relatedTarget }) => (isOver.value = relatedTarget !== null));
    listen("drop", ({ dataTransfer }) => {
      isOver.value = false;
      dialog.value = null;
      void openFiles([...(dataTransfer?.files ?? [])]);
    });
    return () => listening.abort();
  }, []);
  return isOver.value;
}

/** The address is left alone, since it names the view. */
function skipToViews(event: Event): void {
  event.preventDefault();
  document.querySelector<HTMLElement>(".views > .tab-bar [aria-selected=true]")?.focus();
}

export function App(): JSX.Element {
  const isDropping = useDropping();
  useEffect(() => {
    addEventListener("keydown", onShortcut);
    return () => removeEventListener("keydown", onShortcut);
  }, []);
  const narrow = isNarrow.value;
  const Shown = VIEWS[view.value];
  const OpenedDialog = dialog.value && DIALOGS[dialog.value];
  const tabs = (Object.entries(VIEW_TITLES) as [View, string][]).flatMap(([key, title]) => {
    if (key === "machine" && !narrow) return [];
    return [[key, key === "map" && narrow ? "Map" : title] as const];
  });
  const isLesson = view.value === "lab" && textIn(project.value, "lesson", "name") !== undefined;
  const isBusy = isPlanning.value || isBooting.value || pendingActions.value > 0;
  return (
    <>
      <a class="skip" href="#views" onClick={skipToViews}>
        Skip to the views
      </a>
      <Header />
      <main data-busy={String(isBusy)}>
        <Notices />
        <div class="panes">
          {!narrow && (isLesson ? <LessonPane /> : <MachinePane />)}
          <Tabs
            label="Views"
            id="views"
            class="views"
            tabs={tabs}
            selected={view.value}
            onSelect={showView}
          >
            {good.value || view.value === "machine" || view.value === "lab" ? (
              <Shown />
            ) : (
              <Empty title="No machine yet">
                <p>It appears here as soon as its YAML has no problems.</p>
              </Empty>
            )}
          </Tabs>
        </div>
        {isDropping && (
          <div class="drop-cover">
            Drop an EEPROM dump, a listing, a description, a disk image or a driver
          </div>
        )}
      </main>
      {OpenedDialog && <OpenedDialog onClose={() => (dialog.value = null)} />}
    </>
  );
}
