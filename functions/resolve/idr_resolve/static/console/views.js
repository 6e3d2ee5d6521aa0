// What the console is made of. Each module is loaded when it is first needed.

// The view `name` is the export `nameView` of its module. It is given the parameters of its URL.
// With a `label` and an `icon` it is in the menu; else it belongs `under` one that is. With a
// `right`, only a role that has it sees it there.
export const VIEWS = {
  records: { module: "./records/list.js", label: "Records", icon: "list" },
  record: { module: "./records/page.js", under: "records" },
  activity: { module: "./changes/page.js", label: "Activity", icon: "clock" },
  rollback: { module: "./changes/rollback.js", under: "activity" },
  scans: { module: "./scan-reports/page.js", label: "Scans", icon: "chart" },
  checks: { module: "./link-checks/page.js", label: "Link checks", icon: "check" },
  import: { module: "./imports/page.js", label: "Import", icon: "upload" },
  report: { module: "./imports/report.js", under: "import" },
  retarget: { module: "./retargets/page.js", label: "Move links", icon: "arrows", right: "retarget" },
  labels: { module: "./labels/page.js", label: "Print labels", icon: "printer" },
  backup: { module: "./exports/page.js", label: "Backup", icon: "download" },
  scan: { module: "./try-scan/page.js", label: "Try a scan", icon: "scan" },
  schemes: { module: "./schemes/list.js", label: "Schemes", icon: "layers" },
  scheme: { module: "./schemes/page.js", under: "schemes" },
  keys: { module: "./api-keys/page.js", label: "API keys", icon: "key", right: "grant" },
  people: { module: "./members/page.js", label: "People", icon: "person", right: "grant" },
  brands: { module: "./brands/page.js", label: "Brands", icon: "tag", right: "configure" },
};

// The cards of a record's page. Each module exports `recordCard(record, scheme)`, which gives an
// element, nothing, or a promise of either. `record.scans` has its outcomes.
export const RECORD_CARDS = [
  "./effects/record-card.js",
  "./links/record-card.js",
  "./recalls/record-card.js",
  "./runs/record-card.js",
  "./records/lots.js",
  "./scan-reports/record-card.js",
  "./records/history.js",
];
