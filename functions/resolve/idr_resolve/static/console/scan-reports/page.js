// Who scans what: a scheme's overview.

import { may } from "../api.js";
import { newRecordDialog } from "../records/new-record.js";
import { go, href } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { badge, button, card, empty, h, heading, number, table } from "../ui/dom.js";
import { select } from "../ui/forms.js";
import { breakdowns, chart, csvButton, figures, loadReport, notes } from "./figures.js";

const PERIODS = [7, 30, 90, 365].map((days) => [String(days), `Last ${days} days`]);
const DATA = [
  ["true", "Sample data"],
  ["false", "Real scans"],
];

export async function scansView(parameters) {
  const { schemes, scheme } = await identifiers.chosenScheme(parameters.namespace);
  if (!scheme) {
    const start = h("a.button", { href: href("schemes") }, "Schemes");
    return [heading("Scans"), card(empty("Nothing to scan yet", "Add a scheme first.", start))];
  }
  const { namespace } = scheme;
  const days = PERIODS.some(([value]) => value === parameters.days) ? parameters.days : "30";
  const report = await loadReport({ namespace }, days, parameters.sample);
  const choice = (label, name, options, value) => {
    const onchange = ({ target }) =>
      go("scans", { ...parameters, namespace, [name]: target.value });
    return select(label, null, options, { value, onchange });
  };
  const choices = h(
    "div.row.scan-choices",
    identifiers.schemeChooser("scans", schemes, scheme),
    choice("Period", "days", PERIODS, days),
    report.hasSample && choice("Show", "sample", DATA, String(report.sample)),
  );
  const advice = "A scan shows here within minutes. Trying one in the console does not count.";
  return [
    heading("Scans", "How often people scan your codes, and which.", csvButton(report)),
    choices,
    notes(report),
    report.total + report.bots === 0
      ? card(empty("No scans in this period", advice))
      : card(figures(report), chart(report)),
    report.total > 0 && [
      h("div.scan-lists", mostScanned(report), unregistered(report)),
      card(await breakdowns(report, scheme)),
    ],
  ];
}

const code = ({ identificationKey }) => h("bdi.mono", identificationKey);

function mostScanned(report) {
  const rows = report.top.map((one) => {
    const description = identifiers.descriptionOf(one);
    const name = one.registered
      ? [identifiers.recordLink(one, description || one.identificationKey)]
      : [code(one), " ", badge("No record of its own")];
    return [[name, description && h("div.soft", code(one))], number(one.total)];
  });
  return listCard("Most scanned", report, ["Record", "Scans"], rows, "No scan found a record.");
}

function unregistered(report) {
  const register = (one) =>
    button("button.small", "Register", () => newRecordDialog(identifiers.addressOf(one)), {
      "aria-label": `Register ${one.identificationKey}`,
    });
  const rows = report.unknown.map((one) => [
    code(one),
    number(one.total),
    ...(may("edit") ? [register(one)] : []),
  ]);
  const columns = ["Identifier", "Scans", ...(may("edit") ? [""] : [])];
  const none = "Every valid code that people scanned has an answer.";
  return listCard("Scanned, but not registered", report, columns, rows, none);
}

function listCard(title, report, columns, rows, none) {
  return card(
    h("h2", title, report.sample && [" ", badge("Sample data", "warn")]),
    rows.length > 0 ? table(columns, rows, "ranking") : h("p.soft", none),
  );
}
