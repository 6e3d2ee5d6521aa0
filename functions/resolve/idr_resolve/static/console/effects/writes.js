// Writes that say what they will change, and ask first if a code would stop answering.
//
// A `request` has the `method` and `path` of a write, and the options of `call`.

import { call } from "../api.js";
import { refresh } from "../routing.js";
import { fill, h, notice, number, table, toast } from "../ui/dom.js";
import { dialog, values } from "../ui/forms.js";
import { byLanguages, pathOf, result, since, visitors } from "./words.js";

const PAUSE = 400;
const ROWS_SHOWN = 8;

const send = ({ method, path, ...options }) => call(method, path, options);

const dryRun = (request) =>
  send({ ...request, params: { ...request.params, dryRun: true }, quiet: true });

// `request(given)` gives the write, or nothing if there is none to make. `done(answer, given)`
// follows it. With `isTheQuestion`, the dialog exists to stop a code, and does not ask twice.
// `onPreview` is given each dry run's answer, and `check(given)` may return false to stay open.
// `canPreview` may hold a preview back. The other options are those of `dialog`.
export function writeDialog(title, fields, action, options) {
  const { request, done, check, isTheQuestion, onPreview, canPreview = () => true } = options;
  const preview = h("div.stack.changes", { "aria-live": "polite" });
  let timer, pending, asked;

  function show(answer) {
    fill(preview, answer && changes(answer));
    if (answer) onPreview?.(answer);
  }

  // A form that is half filled in has nothing to show, and is not yet at fault.
  async function showPreview() {
    const isFilled = element.querySelector("form").checkValidity();
    const write = isFilled && request(values(element));
    const unconditional = { ...write, version: null, headers: null };
    const tried = async () => (await canPreview()) && dryRun(unconditional);
    const mine = (pending = write && tried().catch(() => null));
    const answer = await mine;
    if (mine === pending) show(answer);
  }

  async function submit(given) {
    clearTimeout(timer);
    await pending;
    if ((await check?.(given)) === false) return false;
    const write = request(given);
    if (!write) return;
    if (!isTheQuestion && asked !== JSON.stringify(write)) {
      const answer = await dryRun(write);
      if (answer.stopsAnswering) return ask(write, answer);
    }
    if (element.open) await done(await send(write), given); // unless it was cancelled meanwhile
  }

  function ask(write, answer) {
    asked = JSON.stringify(write);
    show(answer);
    confirm.textContent = `${action} anyway`;
    preview.scrollIntoView({ block: "nearest" });
    return false;
  }

  const element = dialog(title, [fields, preview], action, submit, options);
  const confirm = element.querySelector("button.primary");
  element.addEventListener("input", () => {
    [asked, confirm.textContent] = [null, action];
    clearTimeout(timer);
    timer = setTimeout(() => element.open && showPreview(), PAUSE);
  });
  showPreview();
  return element;
}

// A `done` that says so, and draws the page again.
export const saying = (message) => () => {
  toast(message);
  refresh();
};

// For a button that writes at once.
export async function writeOrAsk(request, done) {
  const { stopsAnswering } = await dryRun(request);
  if (!stopsAnswering) return done(await send(request));
  const about = h("p", "Codes that are in print would no longer lead to a page.");
  const options = { request: () => request, done, isTheQuestion: true, danger: true };
  writeDialog("Stop this code from answering?", about, "Stop it", options);
}

export function changes({ effects, warnings = [] }) {
  return [
    h("h3", "What will change"),
    warnings.map((text) => notice(text, "warn")),
    effects.length ? effectsTable(effects) : h("p.soft", "No plain scan changes."),
  ];
}

export function effectsTable(effects) {
  const groups = byLanguages(effects, (e) => [e.identifier, e.from, e.before, e.after]);
  const rows = groups
    .slice(0, ROWS_SHOWN)
    .map(({ identifier, languages, from, before, after }) => [
      [h("bdi.mono", pathOf(identifier)), h("small", who(languages), " · ", since(from))],
      result(before),
      result(after),
    ]);
  const more = groups.length - rows.length;
  return [
    table(["A scan of", "Before", "After"], rows, "stacked.addresses"),
    more > 0 && h("small", `and ${number(more)} more`),
  ];
}

// Effects leave out the languages that do not change, so none can be said to be everyone's.
const who = (languages) =>
  languages.some(Boolean) ? visitors(languages) : "Any language with no page of its own";
