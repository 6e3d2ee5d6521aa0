// A record's own scans.

import { addressOf, qualifiersOf } from "../schemes/identifiers.js";
import { card, folded, h, titled } from "../ui/dom.js";
import { breakdowns, chart, csvButton, figures, loadReport, notes } from "./figures.js";

export async function recordCard(record, scheme) {
  if (qualifiersOf(record).length > 0) return null; // a lot's scans are counted under its key
  const report = await loadReport(addressOf(record), 30);
  if (report.total + report.bots === 0) {
    const none = h("p.soft", "None in the last 30 days.");
    return report.counting && card(titled("Scans"), notes(report), none);
  }
  return card(
    titled("Scans in the last 30 days", csvButton(report, "button.small")),
    notes(report),
    figures(report),
    chart(report),
    report.total > 0 &&
      folded("Answers, languages and countries", await breakdowns(report, scheme)),
  );
}
