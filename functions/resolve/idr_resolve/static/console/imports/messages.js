// An import's fields and messages in the console's own words.

export const FIELDS = {
  key: "Identifier",
  url: "Web address",
  title: "Title",
  description: "Description",
  linkType: "Link type",
  hreflang: "Language",
  active: "Active",
};
export const RARE_FIELDS = {
  context: "Context",
  defaultLinkType: "Default",
  mimeType: "Media type",
};
export const CONTROLS = {
  map: "Match the columns",
  link: "Columns of links",
  "url-template": "URL template",
  sheet: "Sheet",
};

const LABELS = { ...FIELDS, ...RARE_FIELDS, language: FIELDS.hreflang };
// The resolver gives each way out as the command's flag, in brackets.
const FLAG = / \(--(map|link|url-template|sheet)(?: (?:([^\s="]+)=)?(?:".*"|COLUMN|NAME)?)?\)/g;

export function inOwnWords(message) {
  return message.replace(FLAG, (_, flag, name) => {
    const isField = flag === "map" && Object.hasOwn(LABELS, name);
    return ` under “${isField ? `${LABELS[name]} column` : CONTROLS[flag]}”`;
  });
}

// Such as "url (fr)", or "key, url template".
export function useInWords(use) {
  if (!use) return "Ignored";
  const capital = (word) => word[0].toUpperCase() + word.slice(1);
  const label = (name) => (Object.hasOwn(LABELS, name) ? LABELS[name] : capital(name));
  return use
    .split(/, (?![^(]*\))/)
    .map((one) => (one === "url template" ? CONTROLS["url-template"] : one.replace(/^\S+/, label)))
    .join(", ");
}
