import { signal } from "@preact/signals";
import type { ComponentType } from "preact";
import { useEffect } from "preact/hooks";
import { Empty } from "./blocks.js";

/** A component whose code is fetched when it is first shown. */
export function lazy(load: () => Promise<ComponentType>): ComponentType {
  const loaded = signal<ComponentType | "loading" | "failed">("loading");
  return function Lazy() {
    useEffect(() => {
      load().then(
        (component) => (loaded.value = component),
        () => (loaded.value = "failed"),
      );
    }, []);
    const Loaded = loaded.value;
    if (Loaded === "loading") return <Empty title="Loading…" />;
    if (Loaded === "failed") return <Empty title="This view did not load; reload the page" />;
    return <Loaded />;
  };
}
