import { signal } from "@preact/signals";

const CONFIRMATION_MILLISECONDS = 6000;

interface Complaint {
  readonly title: string;
  readonly detail: string;
  readonly tone: "bad" | "caution";
}

/** Stays until it is dismissed, or something succeeds. */
export const complaint = signal<Complaint | null>(null);
export const confirmation = signal("");

let timer: number | undefined;

export function complain(title: string, detail: string, tone: Complaint["tone"] = "bad"): void {
  complaint.value = { title, detail, tone };
  confirmation.value = "";
}

export function confirm(text: string): void {
  complaint.value = null;
  confirmation.value = text;
  clearTimeout(timer);
  timer = setTimeout(() => (confirmation.value = ""), CONFIRMATION_MILLISECONDS);
}
