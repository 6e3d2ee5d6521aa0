// Following a website's move: a preview, the change itself, and its undo.

import { call, get, may } from "../api.js";
import { finished, jobBadge, problemList } from "../jobs/progress.js";
import { undoActions } from "../jobs/undo.js";
import { go, href } from "../routing.js";
import { chosenScheme, examples } from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import { button, card, count, fill, h, heading, notice, number, table, when } from "../ui/dom.js";
import { field, form, select } from "../ui/forms.js";

const TITLE = "Move links";
const start = (body) => call("POST", "admin/retargets", { body });
const change = ({ old, new: replacement }) => [h("small", old), `→ ${replacement}`];

export async function retargetView({ id }) {
  if (id) return outcomeView(id);
  const [{ schemes, scheme }, { jobs }] = await Promise.all([
    chosenScheme(),
    get("admin/jobs", { kind: "retarget" }),
  ]);
  if (!scheme) return [heading(TITLE), noSchemes()];
  const about =
    "When a website moves, change every link to it at once. Printed codes stay as they are.";
  return [
    heading(TITLE, about),
    may("retarget") && previewForm(schemes, scheme),
    earlier(jobs),
  ];
}

function previewForm(schemes, scheme) {
  const { site } = examples(scheme);
  const names = [["", "All of them"], ...schemes.map((one) => one.namespace)];
  const result = h("div.stack", { "aria-live": "polite" });
  const address = { type: "url", required: true };
  const fields = [
    h(
      "div.grid",
      field("Addresses that start with", "old", { ...address, placeholder: `${site}/old` }),
      field("Should start with", "new", { ...address, placeholder: `${site}/new` }),
      schemes.length > 1 && select("Scheme", "namespace", names),
    ),
    h("div.row", h("button.primary", "Preview")),
  ];

  async function preview({ namespace, ...given }) {
    const body = { ...given, ...(namespace && { namespace }) };
    const own = h("div.stack");
    fill(result, own);
    const job = await finished(
      (await start({ ...body, dryRun: true })).id,
      own,
      "Looking for links",
    );
    // Only an import's report has the examples.
    if (job) fill(own, previewCard(await get(`admin/imports/${job.id}`), body));
  }

  const element = form(fields, preview);
  // A preview stands only for what was typed when it was made.
  element.addEventListener("input", () => fill(result));
  return [card(element), result];
}

function previewCard(job, body) {
  if (job.status !== "done") return notice(job.message ?? "The preview failed.", "bad");
  const { rules = 0, examples: shown = [] } = job.preview ?? {};
  if (!job.updated) {
    const why = job.refused ? "Nothing can be moved." : "No link starts with that address.";
    return card(notice(why, "warn"), problemList(job));
  }
  const what = [job.links && count(job.links, "link"), rules && count(rules, "prefix rule")];
  const said = what.filter(Boolean).join(" and ");
  const apply = async () => go("retarget", { id: (await start(body)).id });
  const rows = shown.map(({ path, description, before, after }) => [
    h("bdi", description || path),
    change({ old: before, new: after }),
  ]);
  return card(
    h(
      "div.spread",
      h("div", h("h2", `${said} would change`), h("p.soft", "Nothing has yet. It can be undone.")),
      button("button.primary", `Move ${said}`, apply),
    ),
    table(["For example", "Change"], rows, "stacked.plain.addresses"),
    problemList(job),
  );
}

function outcomeView(id) {
  const result = h("div.stack", { "aria-live": "polite" });
  finished(id, result, "Changing the links").then(
    (job) => job && fill(result, outcomeCard(job)),
    (error) => fill(result, notice(error.message, "bad")),
  );
  return [h("a", { href: href("retarget") }, `← ${TITLE}`), heading(TITLE), result];
}

function outcomeCard(job) {
  const isUndo = job.kind === "undo";
  const title = isUndo
    ? `${count(job.updated, "record")} put back `
    : `${count(job.links ?? 0, "link")} moved `;
  return card(
    h("div.spread", h("h2", title, jobBadge(job)), h("div.row", undoActions(job, "retarget"))),
    h("p", isUndo ? job.file : change(job.options)),
    job.message && notice(job.message, job.status === "done" ? "info" : "bad"),
    problemList(job),
  );
}

function earlier(jobs) {
  const rows = jobs
    .filter((job) => !job.options.dryRun)
    .map((job) => [
      h("a", { href: href("retarget", { id: job.id }) }, change(job.options)),
      job.undoneBy ? h("span.badge", "Undone") : jobBadge(job),
      number(job.links ?? 0),
      when(job.createdAt),
    ]);
  const columns = ["Change", "Status", "Links", "Started"];
  return (
    rows.length > 0 && card(h("h2", "Earlier moves"), table(columns, rows, "stacked.addresses"))
  );
}
