// The pieces of a scan report that the overview and a record's page share.

import { ApiError, get, query, root, session } from "../api.js";
import { linkTypeTitles } from "../links/names.js";
import { addressOf } from "../schemes/identifiers.js";
import { button, count, h, notice, number } from "../ui/dom.js";

const DAY = 86_400_000;
const SHOWN = 6;
const OUTCOMES = {
  redirect: "Sent to a page",
  linkset: "Shown all links",
  tie: "Offered a choice",
  moved: "Sent to a new number",
  withdrawn: "Told it is withdrawn",
  unknown: "Not registered",
  "no-link": "No link to give",
  invalid: "Not a valid code",
  error: "Our error",
};

export async function loadReport(subject, days, sample) {
  const from = new Date(Date.now() - (days - 1) * DAY).toISOString().slice(0, 10);
  const ask = (more) => get("admin/scans", { ...subject, from, limit: 10, ...more });
  const report = await ask({ sample });
  // The demo's tour is scanned with curl, which is no reason to hide the sample.
  const wantsSample = !sample && report.hasSample && !report.sample && report.total === 0;
  const other = wantsSample && (await ask({ sample: "true" }));
  return other?.total ? other : report;
}

export const notes = (report) => report.notes.map((text) => notice(text, "warn"));

export function figures({ total, bots, outcomes }) {
  const figure = (name, value) => h("div", h("dt", name), h("dd", number(value)));
  const inVain = ["unknown", "no-link", "invalid"].reduce((sum, n) => sum + (outcomes[n] ?? 0), 0);
  const people = [figure("By people", total), figure("Of those, in vain", inVain)];
  return h("dl.counts", people, figure("By bots", bots));
}

export function chart({ days, sample }) {
  const busiest = days.reduce((most, day) => (day.total > most.total ? day : most));
  if (busiest.total === 0) return null;
  const top = roundedUp(busiest.total);
  const bars = days.map(({ day, total, bots }) => {
    const title = `${dateOf(day)}: ${count(total, "scan")}, and ${number(bots)} by bots`;
    return h("div", { title }, total > 0 && sized("height", total / top));
  });
  const most = `The most was ${number(busiest.total)}, on ${dateOf(busiest.day)}.`;
  const label = `${sample ? "Sample scans" : "Scans"} by day. ${most}`;
  const scale = [top, top / 2, 0].map((value) => h("span", number(value)));
  const ends = [days[0], days.at(-1)].map(({ day }) => h("span", dateOf(day)));
  return h(
    sample ? "div.scan-chart.sample" : "div.scan-chart",
    { role: "img", "aria-label": label },
    h("div.scale", scale),
    h(days.length > 100 ? "div.bars.close" : "div.bars", bars),
    h("div.dates", ends[0], sample && h("span", "Sample data"), ends[1]),
  );
}

export async function breakdowns(report, scheme) {
  const titles = await linkTypeTitles(scheme);
  const linkType = (name) => (name === "linkset" ? "All links" : (titles.get(name) ?? name));
  return h(
    "div.scan-shares",
    shares("Answers", report.outcomes, (name) => OUTCOMES[name] ?? name),
    shares("Link types", report.linkTypes, linkType),
    shares("Languages", report.languages, inWords("language")),
    shares("Countries", report.countries, inWords("region")),
  );
}

export function csvButton(report, selector = "button") {
  const { namespace, record, from, to, sample } = report;
  const subject = record ? addressOf(record) : { namespace };
  const parameters = { ...subject, from, to, sample: String(sample), limit: 1000, format: "csv" };
  return button(selector, "Download CSV", async () => {
    const headers = { Authorization: `Bearer ${session.key}` };
    const response = await fetch(`${root}admin/scans${query(parameters)}`, { headers });
    if (!response.ok) throw new ApiError(response.status, "The report could not be downloaded.");
    const href = URL.createObjectURL(await response.blob());
    h("a", { href, download: `${sample ? "sample-" : ""}scans-${from}-${to}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

function shares(title, counts, nameOf) {
  const all = Object.entries(counts).map(([name, value]) => [nameOf(name), value]);
  const sum = (entries) => entries.reduce((total, [, value]) => total + value, 0);
  const others = ["Others", sum(all.slice(SHOWN))];
  const shown = all.length > SHOWN + 1 ? [...all.slice(0, SHOWN), others] : all;
  const item = ([name, value]) =>
    h("li", h("span", name), h("span", number(value)), h("div", sized("width", value / sum(all))));
  return all.length > 0 && h("div", h("h3", title), h("ul", shown.map(item)));
}

// Through the object model, since the page's content policy allows no style attribute.
function sized(side, share) {
  const element = h("i");
  element.style[side] = `${share * 100}%`;
  return element;
}

// To a number whose half is whole too.
function roundedUp(value) {
  const step = 2 * 10 ** Math.max(0, Math.floor(Math.log10(value / 2)));
  return Math.ceil(value / step) * step;
}

function inWords(type) {
  const names = new Intl.DisplayNames("en", { type });
  return (code) => (code === "unknown" ? "Unknown" : names.of(code));
}

const dateOf = (day) =>
  new Date(day).toLocaleDateString([], { day: "numeric", month: "short", timeZone: "UTC" });
