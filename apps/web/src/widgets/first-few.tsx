import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { isPrinting } from "../state/navigation.js";

/** The items of a list that may be long, so that what follows it stays in sight. */
export function FirstFew({ few, children }: { few: number; children: JSX.Element[] }): JSX.Element {
  const showsAll = useSignal(false);
  if (children.length <= few + 1) return <>{children}</>;
  return (
    <>
      {showsAll.value || isPrinting.value ? children : children.slice(0, few)}
      <li class="more">
        <button type="button" class="link" onClick={() => (showsAll.value = !showsAll.value)}>
          {showsAll.value ? "Show fewer" : `Show all ${children.length}`}
        </button>
      </li>
    </>
  );
}
