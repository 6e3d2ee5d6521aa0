// The problems of an import's report, with like ones together.

import { get } from "../api.js";
import { badge, button, count, fill, folded, h, number, table } from "../ui/dom.js";
import { inOwnWords } from "./messages.js";

const GROUPS_SHOWN = 30;
const ROWS_SHOWN = 50;
// A few like problems are easier to read one by one.
const GROUPED_FROM = 4;
// What differs between like messages: quoted values, addresses and whatever has a digit.
const VALUES = /(?<!\w)('.*?'|".*?")(?!\w)|\S*(:\/\/|\d)\S*/g;

const isError = (problem) => problem.severity === "error";

export function problemTable(job) {
  const element = h("div.stack");
  show(element, job, GROUPS_SHOWN);
  return element;
}

function show(element, job, shown) {
  const groups = grouped(job.problems.toSorted((a, b) => isError(b) - isError(a)));
  const rows = groups.slice(0, shown).map((group) => groupRow(group, job));

  async function more() {
    if (shown < groups.length) return show(element, job, shown + GROUPS_SHOWN);
    const next = await get(`admin/imports/${job.id}`, { cursor: job.nextCursor });
    const problems = [...job.problems, ...next.problems];
    show(element, { ...next, problems }, shown + GROUPS_SHOWN);
  }

  const isPartial = job.nextCursor !== null;
  fill(
    element,
    rows.length > 0 && table(["Row", "Column", "Cause"], rows),
    isPartial && h("small", `These are the first ${count(job.problems.length, "problem")}.`),
    (isPartial || shown < groups.length) && h("div.row", button("button", "Show more", more)),
  );
}

function grouped(problems) {
  const kind = ({ severity, column, row, message }) =>
    JSON.stringify([severity, column, !row, message.replace(VALUES, "")]);
  return [...Map.groupBy(problems, kind).values()].flatMap((like) =>
    like.length < GROUPED_FROM ? like.map((one) => [one]) : [like],
  );
}

function groupRow([first, ...rest], job) {
  const mark = isError(first) ? badge("Refused", "bad") : badge("Note", "warn");
  const others = rest.length > 0 && folded(`${number(rest.length)} more like this`, list(rest, job));
  return [[mark, place(first, job)], first.column, [inOwnWords(first.message), others]];
}

function list(problems, job) {
  const [lines, footer] = [h("div.stack"), h("div.row")];
  const line = (one) => h("small", h("strong", place(one, job), " "), inOwnWords(one.message));

  function more() {
    const start = lines.childElementCount;
    lines.append(...problems.slice(start, start + ROWS_SHOWN).map(line));
    const hasMore = lines.childElementCount < problems.length;
    fill(footer, hasMore && button("button.small", "Show more of these", more));
  }

  more();
  return [lines, footer];
}

const place = ({ row, sheet, file }, job) => [
  row && `Row\u00a0${row}`,
  sheet && `${row ? " of" : "Sheet"} ${sheet}`,
  file !== job.file && ` in ${file.replace(`${job.file}/`, "")}`,
];
