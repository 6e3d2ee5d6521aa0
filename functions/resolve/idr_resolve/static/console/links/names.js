// Link types and languages by their names.

import { get } from "../api.js";
import { openSelect } from "../ui/forms.js";

const GENERAL = {
  describedby: "About this item",
  alternate: "Another format",
  preview: "Preview image",
  related: "Related page",
  license: "Licence",
  "cite-as": "How to cite it",
};
const USUAL_IN_GS1 = [
  "gs1:pip",
  "gs1:instructions",
  "gs1:ingredientsInfo",
  "gs1:safetyInfo",
  "gs1:recallStatus",
  "gs1:promotion",
  "untp:dpp",
];
const LANGUAGES = `ar bg bn ca cs cy da de el en es et fa fi fr ga he hi hr hu id is it ja ko lt lv
  mi ms mt nb nl pl pt pt-BR ro ru sk sl sr sv sw ta th tr uk ur vi zh zh-Hans zh-Hant`.split(
  /\s+/,
);

const languageNames = new Intl.DisplayNames("en", {
  type: "language",
  languageDisplay: "standard",
});
const byTitle = (a, b) => a[1].localeCompare(b[1], "en");
let vocabulary;

export const usualLinkType = (scheme) => (scheme.standard === "gs1" ? "gs1:pip" : "describedby");

// The title of each link type that the scheme may use.
export async function linkTypeTitles(scheme) {
  vocabulary ??= await get("voc");
  const standard = vocabulary.filter(({ namespace }) => ["gs1", "untp"].includes(namespace));
  const own = Object.entries(scheme.linkTypes ?? {});
  return new Map([
    ...Object.entries(GENERAL),
    ...standard.map(({ linkType, title }) => [linkType, title]),
    ["gs1:dpp", "Product passport (GS1's term)"],
    ...own.map(([name, about]) => [`${scheme.namespace}:${name}`, about?.title ?? name]),
  ]);
}

export function linkTypeField(scheme, titles, value, first = []) {
  const own = Object.keys(scheme.linkTypes ?? {}).map((name) => `${scheme.namespace}:${name}`);
  const usual = [...(scheme.standard === "gs1" ? USUAL_IN_GS1 : Object.keys(GENERAL)), ...own];
  const others = [...titles].filter(([name]) => !usual.includes(name));
  const groups = [
    { group: "Usual", options: [...new Set(usual)].map((name) => [name, titles.get(name)]) },
    { group: "Others", options: others.sort(byTitle) },
  ];
  return openSelect("Link type", "linkType", [...first, ...groups], {
    value,
    other: "Another…",
    boxLabel: "Name of the link type",
    boxHint: "A relation from IANA's list, such as author",
  });
}

export function languageName(tag) {
  try {
    return languageNames.of(tag);
  } catch {
    return tag;
  }
}

export function languageField(name, value, none = "Any language") {
  const options = LANGUAGES.map((tag) => [tag, languageName(tag)]).sort(byTitle);
  return openSelect("Language", name, [["", none], ...options], {
    value,
    other: "Another, or several…",
    boxLabel: "Language tags",
    boxHint: "Such as fr-CA, or de, nl",
  });
}
