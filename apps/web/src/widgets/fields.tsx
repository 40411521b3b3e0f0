import { useSignal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useLayoutEffect } from "preact/hooks";

interface TextFieldProps {
  readonly label: string;
  /** For screen readers, where the label alone would not say whose field it is. */
  readonly owner?: string;
  readonly value: string;
  readonly placeholder?: string;
  readonly class?: string;
  /** Gives the reason if the text is refused. It then stays in the field, to be corrected. */
  readonly onCommit: (text: string) => string | undefined;
}

/** Takes effect at Enter, or on leaving it. */
export function TextField(props: TextFieldProps): JSX.Element {
  const { label, owner, value, onCommit } = props;
  const id = useId();
  const draft = useSignal<string | null>(null);
  const refusal = useSignal<string | undefined>(undefined);
  const reset = (): void => {
    draft.value = null;
    refusal.value = undefined;
  };
  useLayoutEffect(reset, [value]);

  function commit(): void {
    const text = draft.value?.trim() ?? value;
    refusal.value = text === value ? undefined : onCommit(text);
    if (refusal.value === undefined) reset();
  }

  return (
    <div class={`field ${props.class ?? ""}`}>
      <label for={id}>{label}</label>
      <input
        id={id}
        type="text"
        value={draft.value ?? value}
        placeholder={props.placeholder}
        aria-label={owner && `${label} of ${owner}`}
        aria-invalid={refusal.value !== undefined}
        aria-describedby={refusal.value && `${id}-why`}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onInput={(event) => (draft.value = event.currentTarget.value)}
        onBlur={commit}
        onKeyDown={(event) => {
          if (event.key === "Escape") reset();
          if (event.key !== "Enter") return;
          // If the edit moves the focus to a button, this key must not press that too.
          event.preventDefault();
          commit();
        }}
      />
      {refusal.value !== undefined && (
        <p id={`${id}-why`} class="refusal" role="alert">
          {refusal.value}
        </p>
      )}
    </div>
  );
}

interface SelectFieldProps {
  readonly label: string;
  readonly owner?: string;
  readonly value: string;
  readonly options: readonly (string | readonly [value: string, title: string])[];
  readonly class?: string;
  readonly onSelect: (value: string) => void;
}

export function SelectField(props: SelectFieldProps): JSX.Element {
  const { label, owner, value, options, onSelect } = props;
  const id = useId();
  return (
    <div class={`field ${props.class ?? ""}`}>
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        aria-label={owner && `${label} of ${owner}`}
        onChange={({ currentTarget: select }) => {
          const chosen = select.value;
          // If the choice is refused, nothing renders again to take it back.
          select.value = value;
          onSelect(chosen);
        }}
      >
        {options.map((option) => {
          const [own, title] = typeof option === "string" ? [option, option] : option;
          return (
            <option key={own} value={own}>
              {title}
            </option>
          );
        })}
      </select>
    </div>
  );
}

interface CheckFieldProps {
  readonly label: string;
  readonly owner?: string;
  readonly checked: boolean;
  readonly onToggle: (checked: boolean) => void;
}

export function CheckField({ label, owner, checked, onToggle }: CheckFieldProps): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={checked}
        aria-label={owner && `${label}: ${owner}`}
        onChange={({ currentTarget: box }) => {
          box.checked = checked;
          onToggle(!checked);
        }}
      />
      {label}
    </label>
  );
}

export function Switch({ label, state }: { label: string; state: Signal<boolean> }): JSX.Element {
  return (
    <label class="switch">
      <input
        type="checkbox"
        role="switch"
        checked={state.value}
        onChange={(event) => (state.value = event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

interface LineFormProps {
  readonly label: string;
  readonly placeholder: string;
  readonly button: string;
  readonly onSubmit: (line: string) => void;
}

/** One line of text, and a button that sends it. */
export function LineForm({ label, placeholder, button, onSubmit }: LineFormProps): JSX.Element {
  const line = useSignal("");
  return (
    <form
      class="line-form"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(line.value);
        line.value = "";
      }}
    >
      <input
        type="text"
        aria-label={label}
        placeholder={placeholder}
        spellcheck={false}
        autocapitalize="off"
        value={line.value}
        onInput={(event) => (line.value = event.currentTarget.value)}
      />
      <button type="submit">{button}</button>
    </form>
  );
}
