// Who gets what: where a plain scan of a record leads, by language and date.

import { badge, card, h, table } from "../ui/dom.js";
import { byLanguages, pathOf, result, since, visitors } from "./words.js";

export function recordCard({ scans, qualifierPath }) {
  const isRecalled = scans.recalls.some(({ isCertain }) => isCertain);
  const hasPage = scans.recalls.length > 0 && !isRecalled;
  return card(
    h("h2", "Who gets what"),
    hasPage && h("p.soft", "A browser first gets a page that lists what is recalled."),
    scans.recalls.length > 0 &&
      qualifierPath !== "/" &&
      h("p.soft", "The recall is on the product's page, where it can be ended."),
    outcomesTable(scans.outcomes),
    scans.templates.map(({ identifier, outcomes }) => [
      h("p.soft", "Codes such as ", h("bdi.mono", pathOf(identifier))),
      outcomesTable(outcomes),
    ]),
  );
}

// Whether some plain scan gets the link now.
export function isReached({ scans }, { linkId }) {
  const all = [scans, ...scans.templates].flatMap(({ outcomes }) => outcomes);
  return all.some((outcome) => !outcome.from && outcome.linkId === linkId);
}

function outcomesTable(outcomes) {
  const moments = [...new Set(outcomes.map(({ from }) => from))];
  const periods = moments.map((moment) => outcomes.filter(({ from }) => from === moment));
  const results = (period) => JSON.stringify(period.map((outcome) => outcome.result));
  const rows = periods
    .filter((period, n) => !n || results(period) !== results(periods[n - 1]))
    .flatMap((period) => {
      const groups = byLanguages(period, (outcome) => outcome.result);
      return groups.map((group) => [
        visitors(group.languages, groups.length === 1),
        since(group.from),
        [group.linkType?.endsWith("recallStatus") && badge("Recall", "bad"), result(group.result)],
      ]);
    });
  return table(["Visitors", "From", "Get"], rows, "stacked.addresses");
}
