import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";

interface DisclosureProps {
  readonly summary: ComponentChildren;
  readonly startsOpen?: boolean;
  readonly children: ComponentChildren;
}

/** Its content is rendered only while it is open. */
export function Disclosure({ summary, startsOpen, children }: DisclosureProps): JSX.Element {
  const isOpen = useSignal(startsOpen ?? false);
  return (
    <details open={isOpen.value} onToggle={(event) => (isOpen.value = event.currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen.value && children}
    </details>
  );
}
