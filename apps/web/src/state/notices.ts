import { signal } from "@preact/signals";

const CONFIRMATION_MILLISECONDS = 6000;

/** Stays until it is dismissed, or something succeeds. */
export const complaint = signal<{ readonly title: string; readonly detail: string } | null>(null);
export const confirmation = signal("");

let timer: number | undefined;

export function complain(title: string, detail: string): void {
  complaint.value = { title, detail };
  confirmation.value = "";
}

export function confirm(text: string): void {
  complaint.value = null;
  confirmation.value = text;
  clearTimeout(timer);
  timer = setTimeout(() => (confirmation.value = ""), CONFIRMATION_MILLISECONDS);
}
