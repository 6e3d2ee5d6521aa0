// One record's page: who it is, its code, and the cards that views.js lists.

import { absent, get, may, root } from "../api.js";
import { backTo, href } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { button, card, h, heading, notice, outside } from "../ui/dom.js";
import { copyButton, menu } from "../ui/widgets.js";
import { RECORD_CARDS } from "../views.js";
import { deletedPage } from "./deleted.js";
import { describeDialog, lifecycleActions, lifecycleBanner } from "./lifecycle.js";

export async function recordView(parameters) {
  const address = identifiers.addressOf(parameters);
  const isQualified = identifiers.qualifiersOf(address).length > 0;
  const [record, { scheme }, { warnings }, parent] = await Promise.all([
    get("admin/records", address).catch((error) => historyInstead(address, error)),
    identifiers.chosenScheme(address.namespace),
    get("admin/labels/options"),
    isQualified && get("admin/records", { ...address, qualifierPath: "/" }).catch(absent),
  ]);
  if (!record.resolverUri) return [trail(address, parent), deletedPage(address, record, scheme)];
  const [scans, printed] = await Promise.all([get("admin/records/outcomes", address), printedUrl(record)]);
  record.scans = scans;
  const cards = await Promise.all(RECORD_CARDS.map((name) => loadCard(name, record, scheme)));
  return [
    trail(record, parent),
    heading(title(record, scheme, parent), subtitle(record, scheme), actions(record, scheme)),
    lifecycleBanner(record, scheme),
    h("div.split", h("div.stack", cards), codeCard(record, printed, warnings)),
  ];
}

// A deleted record still has its history.
async function historyInstead(address, error) {
  const history = error.status === 404 && (await get("admin/records/history", address).catch(absent));
  if (!history?.versionHistory?.length) throw error;
  return history;
}

// One card that fails leaves the rest of the page standing.
function loadCard(name, record, scheme) {
  return import(`../${name}`)
    .then(({ recordCard }) => recordCard(record, scheme))
    .catch((error) => notice(error.message, "bad"));
}

function trail(record, parent) {
  const list = h("a", { href: backTo("records", record.namespace) }, "← Records");
  const above =
    parent && identifiers.recordLink(parent, parent.description || parent.identificationKey);
  return h("p.soft.trail", list, above && [" / ", above]);
}

function title(record, scheme, parent) {
  const qualifiers = identifiers.qualifiersInWords(scheme, record);
  if (identifiers.descriptionOf(record)) return record.description;
  return [qualifiers, parent?.description || record.identificationKey].filter(Boolean).join(" of ");
}

function subtitle(record, scheme) {
  const kind = identifiers.titleOf(
    scheme,
    identifiers.partOf(scheme, record.identificationKeyType),
  );
  const former = (record.movedFrom ?? []).map((one, n) => [
    n ? ", " : " · Formerly ",
    identifiers.recordLink(one, identifiers.nameOf(scheme, one)),
  ]);
  return [
    `${kind} `,
    h("bdi.mono", identifiers.nameOf(scheme, record)),
    copyButton(identifiers.keyOf(scheme, record), "the identifier"),
    former,
  ];
}

function actions(record, scheme) {
  const canDescribe = may("edit") && !record.movedTo;
  const scan = { namespace: record.namespace, path: identifiers.pathOf(record) };
  return [
    canDescribe && button("button", "Edit description", () => describeDialog(record)),
    h("a.button", { href: href("scan", scan) }, "Try a scan"),
    menu("More", lifecycleActions(record, scheme)),
  ];
}

// It is the short form that labels have too, so that a record has one code.
const imageUrl = (record, options) => `${root}qr${identifiers.pathOf(record)}?short=true&${options}`;

async function printedUrl(record) {
  const answer = await fetch(imageUrl(record, "format=svg"), { method: "HEAD" }).catch(() => null);
  return answer?.headers.get("Link")?.match(/^<(.*?)>/)?.[1] ?? record.resolverUri;
}

function codeCard(record, printed, warnings) {
  const address = (options) => imageUrl(record, options);
  const download = (format, scale) => {
    const attributes = {
      href: address(`format=${format}&scale=${scale}`),
      download: `${record.identificationKey}.${format}`,
    };
    return h("a.button.small", attributes, format.toUpperCase());
  };
  const element = card(
    h("h2", "QR code"),
    h("img", { src: address("format=svg"), alt: `QR code of ${printed}` }),
    h(
      "div.copyable",
      h("small", outside(printed)),
      copyButton(printed, "the code's address"),
    ),
    warnings.length > 0 &&
      h("small.notice.warn", { title: warnings.join(" ") }, "This address will not last."),
    h("div.row", download("svg", 8), download("png", 16)),
    h("a.button", { href: href("labels", identifiers.addressOf(record)) }, "Print a label"),
  );
  element.classList.add("qr");
  return element;
}
