import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** Keeps a box scrolled to its end as its content changes. */
export function useScrolledToEnd(content: unknown): RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => box.current?.scrollTo({ top: box.current.scrollHeight }), [content]);
  return box;
}

/** Keeps a box's selected child in view. Unlike `scrollIntoView`, it leaves the page where it is. */
export function useSelectionInView(selection: unknown): RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const outer = box.current?.getBoundingClientRect();
    const inner = box.current?.querySelector("[aria-selected=true]")?.getBoundingClientRect();
    if (!outer || !inner) return;
    const margin = inner.height;
    const above = Math.min(inner.top - margin - outer.top, 0);
    box.current?.scrollBy({ top: above || Math.max(inner.bottom + margin - outer.bottom, 0) });
  }, [selection]);
  return box;
}
