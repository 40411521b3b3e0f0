import type { JSX } from "preact";
import { openFiles } from "../../state/opening.js";
import { Icon } from "../../widgets/icon.js";

export interface DialogProps {
  readonly onClose: () => void;
}

interface ChoiceProps {
  readonly title: string;
  readonly note: string;
  readonly disabled?: boolean;
  readonly onClick: () => void;
}

export function Choice({ title, note, disabled = false, onClick }: ChoiceProps): JSX.Element {
  return (
    <button type="button" class="choice" disabled={disabled} onClick={onClick}>
      <b>{title}</b> <span class="muted">{note}</span>
    </button>
  );
}

export function FileChoice({
  title,
  note,
  onClose,
}: DialogProps & { title: string; note: string }): JSX.Element {
  return (
    <label class="file-choice">
      <Icon name="folder" />
      <span>
        <b>{title}</b>{" "}
        <span class="muted">{note} You can also drop files anywhere on the page.</span>
      </span>
      <input
        type="file"
        class="unseen"
        multiple
        onChange={(event) => {
          void openFiles([...(event.currentTarget.files ?? [])]);
          onClose();
        }}
      />
    </label>
  );
}
