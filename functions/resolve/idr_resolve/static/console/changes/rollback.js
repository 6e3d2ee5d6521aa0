// Rolling changes back: a preview, and then the job's report.

import { call } from "../api.js";
import { changes, effectsTable } from "../effects/writes.js";
import { finished, problemList } from "../jobs/progress.js";
import { undoActions } from "../jobs/undo.js";
import { go, href } from "../routing.js";
import { card, count, fill, h, heading, notice, when } from "../ui/dom.js";
import { dialog } from "../ui/forms.js";

export function rollbackDialog({ namespace, since, until, by }, who) {
  const about = h(
    "p",
    by ? ["What ", h("strong", h("bdi", who)), " has"] : ["What ", h("strong", "anyone"), " has"],
    [" changed in records since ", when(since), until && [" and until ", when(until)], " goes back. "],
    "New identifiers and open recalls are kept. A rollback can itself be undone.",
  );
  const preview = h("div.stack.changes", { "aria-live": "polite" });
  const body = { namespace, since, until, by };
  const start = (more) => call("POST", "admin/rollbacks", { body: { ...body, ...more } });
  let shown;

  async function showPreview() {
    const dry = await finished((await start({ dryRun: true })).id, preview, "Working it out");
    if (!dry) return;
    const stopped = dry.stopped > 0 && `${count(dry.stopped, "code")} would stop answering.`;
    const warnings = [stopped, dry.message].filter(Boolean);
    const total = h("p", `${count(dry.updated, "record")} would be put back.`);
    fill(preview, changes({ ...dry, warnings }), total, problemList(dry));
    shown = dry.options.until;
  }

  // Nothing that is changed after the preview is rolled back unseen.
  async function submit() {
    if (!shown) throw new Error("Wait for the preview.");
    go("rollback", { id: (await start({ until: shown })).id });
  }

  dialog("Roll these changes back?", [about, preview], "Roll back", submit, { danger: true });
  showPreview().catch((error) => fill(preview, notice(error.message, "bad")));
}

// A rollback, or its undo.
export async function rollbackView({ id }) {
  const result = h("div.stack", { "aria-live": "polite" });
  // Once the page is drawn, since following ends if its element is not on it.
  setTimeout(() =>
    finished(id, result, "Putting records back").then(
      (job) => job && fill(result, report(job)),
      (error) => fill(result, notice(error.message, "bad")),
    ),
  );
  return [h("a", { href: href("activity") }, "← Activity"), heading("Rollback"), result];
}

function report(job) {
  const done = job.kind === "undo" ? "The rollback is undone in" : "Put back";
  return card(
    h(
      "div.spread",
      h("div", h("h2", `${done} ${count(job.updated, "record")}`), h("p.soft", `By ${job.by.name}`)),
      h("div.row", undoActions(job, "rollback")),
    ),
    job.message && notice(job.message, "bad"),
    job.effects.length > 0 && effectsTable(job.effects),
    problemList(job),
  );
}
