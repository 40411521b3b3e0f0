import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { childPath } from "../../engine/browse.js";
import type { KernelState } from "../../engine/live-machine.js";
import { LineForm } from "../../widgets/fields.js";
import { Icon, type IconName } from "../../widgets/icon.js";
import { perform, writeTo } from "./commands.js";

const ICONS: Record<string, IconName> = { directory: "folder", link: "link", character: "chip" };

export function FileBrowser({ state: { listing } }: { state: KernelState }): JSX.Element {
  const { folder, entries, file } = listing;
  const list = useRef<HTMLUListElement>(null);
  const steps = folder.split("/").filter(Boolean);
  const show = (path: string): void => void perform({ type: "browse", path });
  function enter(name: string, isFile: boolean): void {
    // Going into a folder takes its button away.
    if (!isFile) list.current?.focus({ preventScroll: true });
    show(childPath(folder, name));
  }
  return (
    <div class="console browser">
      <nav class="crumbs" aria-label="Folder">
        {["", ...steps].map((step, index) => (
          <button
            key={index}
            type="button"
            class="link"
            onClick={() => show(`/${steps.slice(0, index).join("/")}`)}
          >
            {step}/
          </button>
        ))}
      </nav>
      <ul ref={list} class="entries" aria-label={`Files in ${folder}`} tabIndex={-1}>
        {entries.length === 0 && <li class="muted">This folder is empty.</li>}
        {entries.map(({ name, kind, target }) => (
          <li key={childPath(folder, name)}>
            <button
              type="button"
              title={target === null ? undefined : `A link to ${target}`}
              aria-current={name === file?.name}
              onClick={() => enter(name, kind === "file")}
            >
              <Icon name={ICONS[kind] ?? "file"} />
              {kind === "directory" ? `${name}/` : name}
            </button>
          </li>
        ))}
      </ul>
      <div class="file-content">
        <div
          class="console-text"
          role="region"
          aria-label="File content"
          aria-live="polite"
          tabIndex={0}
        >
          {file ? <p>{file.content}</p> : <p class="muted prose">Choose a file to read it.</p>}
        </div>
        {file?.writable && (
          <LineForm
            label={`Text to write to ${file.name}`}
            placeholder={`Write to ${file.name}`}
            button="Write"
            onSubmit={(text) => writeTo(childPath(folder, file.name), text)}
          />
        )}
      </div>
    </div>
  );
}
