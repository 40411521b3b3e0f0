import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";

interface TabsProps<Key extends string> {
  readonly label: string;
  readonly class: string;
  readonly id?: string;
  readonly tabs: readonly (readonly [Key, ComponentChildren])[];
  readonly selected: Key;
  readonly onSelect: (key: Key) => void;
  /** Shown in the bar, before the tabs. */
  readonly lead?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Tabs<Key extends string>(props: TabsProps<Key>): JSX.Element {
  const { label, tabs, selected, onSelect } = props;
  const id = useId();

  function onKeyDown(event: KeyboardEvent): void {
    const at = tabs.findIndex(([key]) => key === selected);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[
      event.key
    ];
    const [key] = (next === undefined ? undefined : tabs.at(next)) ?? [];
    if (key === undefined) return;
    event.preventDefault();
    onSelect(key);
    document.getElementById(id + key)?.focus();
  }

  return (
    <div id={props.id} class={`tabs ${props.class}`}>
      <div class="tab-bar">
        {props.lead}
        <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
          {tabs.map(([key, title]) => (
            <button
              key={key}
              type="button"
              role="tab"
              id={id + key}
              aria-selected={key === selected}
              aria-controls={id}
              tabIndex={key === selected ? 0 : -1}
              onClick={() => onSelect(key)}
            >
              {title}
            </button>
          ))}
        </div>
      </div>
      <div key={selected} role="tabpanel" id={id} aria-labelledby={id + selected} tabIndex={0}>
        {props.children}
      </div>
    </div>
  );
}
