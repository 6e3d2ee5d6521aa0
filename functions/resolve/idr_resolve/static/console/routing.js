import { query } from "./api.js";

export const href = (view, parameters) => `#/${view}${query(parameters)}`;

export const refresh = () => dispatchEvent(new Event("hashchange"));

export function go(view, parameters) {
  const before = location.hash;
  location.hash = href(view, parameters);
  if (location.hash === before) refresh();
}

export function current() {
  const [, view, search] = location.hash.match(/^#\/([^?]*)\??(.*)$/) ?? [];
  return { view: view || "records", parameters: Object.fromEntries(new URLSearchParams(search)) };
}
