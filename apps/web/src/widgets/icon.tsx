import type { JSX } from "preact";

const PATHS = {
  add: "M8 3v10M3 8h10",
  back: "M10 3 5 8l5 5",
  book: "M8 4C6.5 3 4.5 3 2 3v9.5c2.5 0 4.5 0 6 1 1.5-1 3.5-1 6-1V3c-2.5 0-4.5 0-6 1v9.5",
  check: "m3 8.5 3.5 3.5L13 4.5",
  chip: "M4 4h8v8H4zM6.5 1.5V4M9.5 1.5V4M6.5 12v2.5M9.5 12v2.5M1.5 6.5H4M1.5 9.5H4M12 6.5h2.5M12 9.5h2.5",
  close: "m4 4 8 8M12 4l-8 8",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10",
  file: "M4 2h5l3 3v9H4zM9 2v3h3",
  folder: "M2 4h4l1.5 1.5H14V13H2z",
  forward: "m6 3 5 5-5 5",
  link: "M3 4v4a2 2 0 0 0 2 2h8M10 7l3 3-3 3",
  pencil: "m2.5 13.5.75-3.25L11 2.5 13.5 5l-7.75 7.75zM9.5 4 12 6.5",
  print: "M4.5 6V2.5h7V6M4.5 11.5H2V6h12v5.5h-2.5M4.5 9.5h7v4h-7z",
  redo: "m10.5 3 3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H9",
  share: "M8 10V2M5 4.5 8 2l3 2.5M3 8v5.5h10V8",
  undo: "m5.5 3-3 3 3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7",
  wait: "M8 2a6 6 0 1 0 6 6",
  warning: "M8 2 1.5 13.5h13zM8 6.5v3M8 11.5v.01",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  readonly icon: IconName;
  readonly label: string;
  readonly disabled?: boolean;
  /** For a button that shows and hides something. */
  readonly expanded?: boolean;
  readonly onClick: () => void;
}

export function IconButton({
  icon,
  label,
  disabled = false,
  expanded,
  onClick,
}: IconButtonProps): JSX.Element {
  // A button that is really disabled would drop the focus when its last step is taken.
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-disabled={disabled}
      aria-expanded={expanded}
      onClick={() => disabled || onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}
