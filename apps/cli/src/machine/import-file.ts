/** In a file of its own, because the bundle replaces it (bundling/bundle.js). */
export function importFile(url: string): Promise<unknown> {
  return import(url);
}
