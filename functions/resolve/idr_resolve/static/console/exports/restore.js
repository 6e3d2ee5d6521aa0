// Restoring a backup. It needs no scheme, since the file brings its own.

import { invalid, may, session } from "../api.js";
import { reportCard } from "../imports/report.js";
import { runImport } from "../imports/run.js";
import { go, href } from "../routing.js";
import { card, fill, h } from "../ui/dom.js";
import { field, form, select } from "../ui/forms.js";

const MODES = [
  ["add", "Keep them"],
  ["update", "Go back to the backup"],
];

export function restoreCard(isEmpty) {
  const { root, namespaces } = session.me;
  if (!may("edit") || (isEmpty && !root)) return null;
  const result = h("div.stack", { "aria-live": "polite" });
  const chooser = field("Backup file", "file", { type: "file", hint: "Its name ends in .jsonl" });
  const importLink = h("a", { href: href("import") }, "import its file");
  const fields = [
    h("h2", "Restore a backup"),
    h(
      "div.grid",
      chooser,
      !isEmpty && select("Changes made since the backup", "mode", MODES),
      namespaces?.length > 1 && select("Scheme to restore", "namespace", namespaces),
    ),
    !isEmpty && h("p.soft", "To restore one scheme alone, ", importLink, "."),
    h("div.row", h("button", "Dry run"), h("button.primary", { value: "restore" }, "Restore")),
  ];

  async function submit({ mode, namespace }, action) {
    const [file] = chooser.querySelector("input").files;
    if (!file) throw invalid("file", "choose a file first");
    const options = { mode, namespace, dryRun: action !== "restore" };
    const job = await runImport(file, file.name, options, result);
    if (isEmpty && !options.dryRun && job.status === "done") return go("report", { id: job.id });
    fill(result, reportCard(job));
    result.scrollIntoView({ block: "nearest" });
  }

  return [card(form(fields, submit)), result];
}
