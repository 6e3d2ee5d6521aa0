// Outcomes and effects in words.

import { session } from "../api.js";
import { languageName } from "../links/names.js";
import { badge, h, when } from "../ui/dom.js";

const STATUSES = { 404: "Nothing found", 410: "Withdrawn", 503: "Cannot be read" };

export const pathOf = (url) => url.slice(session.me.resolver.root.length);

export function result(value) {
  if (typeof value === "number") return badge(STATUSES[value] ?? `Status ${value}`, "bad");
  return h("bdi", value.replace(/^https?:\/\//, ""));
}

export const since = (moment) => (moment ? when(moment) : "Now");

// Null stands for any other language. With it, the others need naming only if some are left out.
export function visitors(languages, isEveryone) {
  if (isEveryone) return "Everyone";
  const names = languages.filter(Boolean).map(languageName);
  return [...names, ...(languages.includes(null) ? ["Other languages"] : [])].join(", ");
}

// One group for the scans that `keyOf` cannot tell apart, with their `languages`.
export function byLanguages(scans, keyOf) {
  const groups = new Map();
  for (const scan of scans) {
    const key = JSON.stringify(keyOf(scan));
    if (!groups.has(key)) groups.set(key, { ...scan, languages: [] });
    groups.get(key).languages.push(scan.language);
  }
  return [...groups.values()];
}
