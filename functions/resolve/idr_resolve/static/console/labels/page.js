// Printing: label sheets or a file for each code, for whatever `selection` has.

import { call, get, query, root } from "../api.js";
import { filesOf } from "../jobs/progress.js";
import * as identifiers from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import { card, fill, folded, h, heading, notice } from "../ui/dom.js";
import { checkbox, field, form, numbers, select, values } from "../ui/forms.js";
import { selectionOf } from "./selection.js";

const FORMATS = [
  ["pdf", "Sheets of labels (PDF)"],
  ["svg", "A file for each code (SVG, in a ZIP)"],
  ["eps", "A file for each code (EPS, in a ZIP)"],
  ["png", "A file for each code (PNG, in a ZIP)"],
];
const PAPERS = Object.entries({ a4: "A4", letter: "US Letter", roll: "A roll, or another size" });
const SYMBOLOGIES = Object.entries({ qr: "QR code", datamatrix: "Data Matrix" });
const CORRECTIONS = Object.entries({
  L: "Low (7%)",
  M: "Medium (15%)",
  Q: "Quartile (25%)",
  H: "High (30%)",
});

export async function labelsView({ namespace, ...given }) {
  const { schemes, scheme } = await identifiers.chosenScheme(namespace);
  if (!scheme) return [heading("Print labels"), noSchemes()];
  const [offered, files, selection] = await Promise.all([
    get("admin/labels/options"),
    filesOf("labels", { title: "Labels of the last 7 days", working: "Making the labels" }),
    selectionOf(scheme, given),
  ]);
  const options = optionFields(scheme, offered);
  const sample = h("div.stack");
  const showSample = () => fill(sample, sampleCard(selection.first, options.code()));
  const fields = [
    h("div.spread", h("p", selection.words), identifiers.schemeChooser("labels", schemes, scheme)),
    selection.fields,
    h("div.stack", { onchange: showSample, oninput: () => fill(files.result) }, options.element),
    h("div.row", h("button.primary", "Make labels")),
  ];

  async function start() {
    const body = { namespace: scheme.namespace, ...selection.members(), ...options.all() };
    await files.follow(await call("POST", "admin/labels", { body, quiet: true }));
  }

  showSample();
  return [
    heading("Print labels", "Codes at an exact size, each with its name and number."),
    offered.warnings.map((text) => notice(text, "warn")),
    h("div.split", h("div.stack", card(form(fields, start)), files.result), sample),
    files.earlier,
  ];
}

function optionFields(scheme, { sheets, defaultNamespace }) {
  const layout = h("div.grid");
  const sheet = h(
    "div.stack",
    h(
      "div.grid",
      select("Paper", "paper", PAPERS, { onchange: ({ target }) => showLayouts(target.value) }),
      field("Copies of each", "copies", { type: "number", min: 1, value: 1 }),
    ),
    layout,
  );
  const correction = select("Error correction", "errorCorrection", CORRECTIONS, { value: "M" });
  const outlines = checkbox("Draw cutting guides", "outlines");
  const isShortened = defaultNamespace === scheme.namespace;
  const size = "The side of one small square.";
  const element = h(
    "div.stack",
    { onchange: showWhatApplies },
    h(
      "div.grid.lead",
      select("Output", "format", FORMATS),
      select("Kind of code", "symbology", SYMBOLOGIES),
    ),
    sheet,
    field("Module size in millimetres", "moduleSize", {
      ...{ type: "number", step: "any", placeholder: "To suit the label" },
      hint:
        scheme.standard === "gs1" ? `${size} For a shop's till, GS1 asks for 0.396 to 0.99.` : size,
    }),
    folded(
      "More options",
      h(
        "div.grid",
        correction,
        field("Quiet zone in modules", "quietZone", {
          type: "number",
          hint: "Left empty: 4, or 1 for Data Matrix",
        }),
      ),
      outlines,
      isShortened && checkbox(`Leave /${scheme.namespace} out of the address`, "short", true),
    ),
  );

  function showLayouts(paper) {
    const named = ({ perSheet, width, height }) => [
      perSheet,
      `${perSheet}, of ${width} × ${height} mm`,
    ];
    const own = sheets.filter((one) => one.paper === paper).map(named);
    const onSheets = () => [
      select("Labels on a sheet", "perSheet", [["", "As many as fit"], ...own]),
      field("Start at place", "startAt", {
        ...{ type: "number", min: 1, value: 1 },
        hint: "On a part-used sheet. Count along the rows.",
      }),
    ];
    const onARoll = () =>
      field("Label size in millimetres", "labelSize", {
        ...{ placeholder: "62x29", required: true },
        hint: "Width x height. Each label is a page.",
      });
    fill(layout, paper === "roll" ? onARoll() : onSheets());
  }

  function showWhatApplies() {
    const { format, symbology } = values(element);
    sheet.hidden = outlines.hidden = format !== "pdf";
    layout.querySelector("[name=labelSize]")?.toggleAttribute("required", format === "pdf");
    correction.hidden = symbology !== "qr";
  }

  function code() {
    const { symbology, moduleSize, quietZone, errorCorrection, short } = values(element);
    const level = symbology === "qr" && { errorCorrection };
    return { symbology, short, ...level, ...numbers({ moduleSize, quietZone }) };
  }

  function all() {
    const { format, paper, perSheet, startAt, labelSize, copies, outlines } = values(element);
    const stock = paper === "roll" ? { labelSize } : { paper, ...numbers({ perSheet, startAt }) };
    const page = format === "pdf" && { ...stock, outlines, ...numbers({ copies }) };
    return { format, ...code(), ...page };
  }

  showLayouts("a4");
  return { element, code, all };
}

function sampleCard(record, code) {
  if (!record) return null;
  const options = Object.entries(code).map(([name, value]) => [name, value?.toString()]);
  const src = `${root}qr${identifiers.pathOf(record)}${query({ format: "svg", moduleSize: 0.495, ...Object.fromEntries(options) })}`;
  const width = h("small");
  const image = h("img", {
    src,
    alt: "The first code",
    onload: () =>
      fill(width, `About ${Math.round((image.naturalWidth * 25.4) / 96)} mm wide, with its margin`),
    onerror: () => image.remove(),
  });
  return h(
    "section.card.stack.qr",
    h("h2", "The first code"),
    image,
    h("p", h("bdi", record.description), h("small.mono", record.identificationKey)),
    width,
  );
}
