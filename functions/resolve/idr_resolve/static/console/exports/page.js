// Making a backup, downloading it and restoring one.

import { call, get } from "../api.js";
import { filesOf } from "../jobs/progress.js";
import { noSchemes } from "../schemes/list.js";
import { badge, card, fill, h, heading, notice } from "../ui/dom.js";
import { form, select } from "../ui/forms.js";
import { restoreCard } from "./restore.js";

const FORMATS = [
  ["jsonl", "Everything, with history"],
  ["xlsx", "Links only, for Excel"],
  ["csv", "Links only, as CSV"],
];
const NO_BACKUP = "This is not a backup. It has no schemes, history, withdrawals, moves or recalls.";
const ADVICE = {
  xlsx: NO_BACKUP,
  csv: `${NO_BACKUP} CSV is for programs: a spreadsheet would change numbers such as 1997.10.`,
};

export async function backupView() {
  const [schemes, files] = await Promise.all([
    get("identifiers"),
    filesOf("export", {
      title: "Files of the last 7 days",
      working: "Making the file",
      mark: ({ options }) => options.format !== "jsonl" && badge("Not a backup", "warn"),
      shownWarnings: (job) => job.warnings,
    }),
  ]);
  if (!schemes.length) return [heading("Backup"), noSchemes(), restoreCard(true)];
  const names = [["", "All of them"], ...schemes.map((scheme) => scheme.namespace)];
  const [advice, action] = [h("div.stack"), h("button.primary", "Make a backup")];
  const fields = [
    h(
      "div.grid",
      select("Contents", "format", FORMATS, { onchange: describe }),
      schemes.length > 1 && select("Scheme", "namespace", names),
    ),
    advice,
    h("div.row", action),
  ];

  function describe({ target }) {
    const words = ADVICE[target.value];
    fill(advice, words && notice(words));
    fill(action, words ? "Export the links" : "Make a backup");
  }

  async function start({ format, namespace }) {
    const body = { format, ...(namespace && { namespaces: [namespace] }) };
    await files.follow(await call("POST", "admin/exports", { body }));
  }

  return [
    heading("Backup", "One file with every record that your API key reaches."),
    card(form(fields, start)),
    files.result,
    files.earlier,
    restoreCard(false),
  ];
}
