// Importing a file: preview, mapping, dry run and the import itself.

import { get, invalid, may } from "../api.js";
import { restoreCard } from "../exports/restore.js";
import { jobName } from "../jobs/undo.js";
import { linkTypeField, linkTypeTitles, usualLinkType } from "../links/names.js";
import { go, href } from "../routing.js";
import { chosenScheme, keyTypes } from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import { card, fill, folded, h, heading, notice, number, table, when } from "../ui/dom.js";
import { field, form, select, values } from "../ui/forms.js";
import { matcher } from "./columns.js";
import { templateButton } from "./downloads.js";
import { CONTROLS, inOwnWords } from "./messages.js";
import { reportCard, statusBadge } from "./report.js";
import { runImport } from "./run.js";

const PREVIEW_BYTES = 200_000;
const REPEATED_BYTES = 2_000_000; // a larger workbook is not sent again at each change
const MODES = [
  ["add", "Add links"],
  ["update", "Update links"],
  ["replace", "Replace links"],
];
const ENCODINGS = [
  ["", "Unicode or Western"],
  ["windows-1250", "Central European"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1256", "Arabic"],
  ["gb18030", "Simplified Chinese"],
  ["cp950", "Traditional Chinese"],
  ["cp932", "Japanese"],
  ["cp949", "Korean"],
];

export async function importView({ namespace }) {
  const [{ schemes, scheme }, recent] = await Promise.all([chosenScheme(namespace), recentCard()]);
  if (!scheme) return [heading("Import"), noSchemes(), restoreCard(true)];
  const settings = settingsFields(schemes, scheme, await linkTypeTitles(scheme));
  const earlier = h("div.stack", recent);
  const onImported = async () => fill(earlier, await recentCard());
  return [
    heading(
      "Import",
      "Bring links in from a spreadsheet or an export. One bad row never stops the rest.",
    ),
    may("edit") && importForm(settings, scheme, onImported),
    earlier,
  ];
}

function importForm(settings, scheme, onImported) {
  const [sheets, mapping] = [h("div.stack"), h("div.stack")];
  const result = h("div.stack", { "aria-live": "polite" });
  let file, columns, latest;

  function run(content, dryRun, status) {
    const options = { ...values(settings), ...values(sheets), ...columns?.options(), dryRun };
    return runImport(content, file.name, options, status);
  }

  // A dry run finds the columns. Of a large table, its top is enough.
  async function preview() {
    const top = /\.(csv|tsv|txt)$/i.test(file.name) ? file.slice(0, PREVIEW_BYTES) : file;
    if (columns && top.size > REPEATED_BYTES) return;
    const status = (latest = h("div.stack", { hidden: Boolean(columns) }));
    mapping.append(status);
    const job = await run(top, true, status).catch((error) => ({ message: error.message }));
    status.remove();
    if (status !== latest) return;
    if (!columns && job.preview) showControls(job.preview);
    if (columns) columns.show(job);
    else fill(mapping, job.message && notice(inOwnWords(job.message), "bad"));
  }

  function showControls(found) {
    columns = matcher(scheme, found, preview);
    fill(mapping, columns.element);
    if (found.sheets?.length > 1 && !sheets.hasChildNodes()) {
      const options = [["", "Every sheet of links"], ...found.sheets];
      fill(sheets, select(CONTROLS.sheet, "sheet", options, { onchange: startOver }));
    }
  }

  function startOver() {
    columns = undefined;
    [mapping, result].forEach((element) => fill(element));
    if (file) preview();
  }

  function choose(chosen) {
    file = chosen;
    fill(sheets);
    startOver();
  }

  async function submit(_, action) {
    if (!file) throw invalid("file", "choose a file first");
    fill(result, reportCard(await run(file, action !== "import", result)));
    result.scrollIntoView({ block: "nearest" });
    if (action === "import") await onImported();
  }

  settings.addEventListener("change", ({ target }) => {
    if (target.name === "encoding") startOver();
    else if (file && target.name === "keyType") preview();
  });
  const template = h(
    "div.row",
    templateButton(() => values(settings)),
  );
  const buttons = h(
    "div.row",
    h("button", "Dry run"),
    h("button.primary", { value: "import" }, "Import"),
  );
  const start = card(settings, dropZone(choose), sheets, template);
  return [form([start, mapping, buttons], submit), result];
}

function settingsFields(schemes, scheme, titles) {
  const onchange = (event) => go("import", { namespace: event.target.value });
  const names = schemes.map((one) => one.namespace);
  const unsaid = `As the file says, or ${titles.get(usualLinkType(scheme))}`;
  const rare = h(
    "div.grid",
    select("Kind of identifier", "keyType", [["", "As the file says"], ...keyTypes(scheme)]),
    linkTypeField(scheme, titles, "", [["", unsaid]]),
    select("Text encoding", "encoding", ENCODINGS),
  );
  const usual = h(
    "div.grid",
    select("Scheme", "namespace", names, { value: scheme.namespace, onchange }),
    select("Mode", "mode", MODES.filter(([mode]) => mode !== "replace" || may("replace")), {
      hint: "Update changes where links lead. Replace also retires the others of their types",
    }),
  );
  return h("div.stack", usual, folded("More options", rare));
}

function dropZone(onFile) {
  const chooser = field("Drop a file here, or choose one", "file", {
    type: "file",
    hint: "CSV, Excel, OpenDocument, JSON, linksets or Linked Art, zipped or not",
    // So that choosing the same file again, once it is corrected, counts as a change.
    onclick: ({ target }) => (target.value = ""),
    onchange: ({ target }) => target.files[0] && onFile(target.files[0]),
  });
  const hover = (isOver) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", isOver);
  };
  function ondrop(event) {
    hover(false)(event);
    const { files } = event.dataTransfer;
    chooser.querySelector("input").files = files;
    if (files[0]) onFile(files[0]);
  }
  const zone = h(
    "div.stack.drop",
    { ondragover: hover(true), ondragleave: hover(false), ondrop },
    chooser,
  );
  return zone;
}

async function recentCard() {
  const { imports } = await get("admin/imports");
  // Labels, backups and moves of links are listed on screens of their own.
  const written = imports.filter(
    (job) => ["import", "undo"].includes(job.kind) && !job.options.dryRun,
  );
  const rows = written.map((job) => [
    h("a", { href: href("report", { id: job.id }) }, jobName(job)),
    statusBadge(job),
    number(job.fileRows ?? job.rows),
    number(job.refused),
    when(job.createdAt),
  ]);
  const list = rows.length
    ? table(["File", "Status", "Rows", "Refused", "Started"], rows)
    : h("p.soft", "None yet.");
  return card(h("h2", "Earlier imports"), list);
}
