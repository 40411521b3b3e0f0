const FOCUSABLE = ":is(button, input, select, summary, a[href]):not(:disabled, [tabindex='-1'])";

/** Where the focus could go if `element` went: its neighbours, then those of each ancestor. */
function neighboursOf(element: Element | null): Element[] {
  if (!element) return [];
  if (element.matches("[role=tabpanel], dialog, body")) return [element];
  const siblings = [element.nextElementSibling, element.previousElementSibling];
  return [...siblings.filter((one) => one !== null), ...neighboursOf(element.parentElement)];
}

function takesFocus(place: Element): boolean {
  const isTarget = place.matches(`${FOCUSABLE}, [role=tabpanel]`);
  const target = isTarget ? place : place.querySelector(FOCUSABLE);
  if (!(target instanceof HTMLElement)) return false;
  target.focus({ preventScroll: true });
  return document.activeElement === target;
}

/**
 * When the control that has the focus is removed, browsers send the keyboard back to the top of
 * the page. This gives the focus to the nearest control that is left.
 */
export function keepFocus(root: Element): void {
  let focused: Element | null = null;
  let neighbours: Element[] = [];
  root.addEventListener("focusin", () => {
    focused = document.activeElement;
    neighbours = neighboursOf(focused);
  });
  // A click on the background gives the focus up on purpose.
  root.addEventListener("click", () => {
    if (document.activeElement === document.body && focused?.isConnected) focused = null;
  });
  new MutationObserver(() => {
    if (!focused || focused.isConnected || document.activeElement !== document.body) return;
    focused = null;
    neighbours.some(takesFocus);
  }).observe(root, { childList: true, subtree: true });
}
