// Forms that show the server's errors beside their fields, and dialogs to hold them.

import { ApiError } from "../api.js";
import { h } from "./dom.js";

const OTHER = "…";
const PAUSE = 800;

let lastId = 0;

function labelled(label, control, hint) {
  const id = (control.id = `field-${++lastId}`);
  control.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
  return h(
    "div.field",
    h("label", { for: id }, label),
    control,
    hint && h("small", { id: `${id}-hint` }, hint),
    h("p.error", { id: `${id}-error` }),
  );
}

export function field(label, name, { hint, ...attributes } = {}) {
  return labelled(label, h("input", { name, autocomplete: "off", ...attributes }), hint);
}

export function textArea(label, name, value, hint) {
  return labelled(label, h("textarea", { name, spellcheck: "false" }, value), hint);
}

// Each option is a value, a value and its label, or a `group` with its `options`.
export function select(label, name, options, { value, hint, ...attributes } = {}) {
  function item(option) {
    if (option.group) return h("optgroup", { label: option.group }, option.options.map(item));
    const [own, text] = Array.isArray(option) ? option : [option, option];
    return h("option", { value: own, selected: own === value }, text);
  }
  return labelled(label, h("select", { name, ...attributes }, options.map(item)), hint);
}

// A list whose last option opens a box, for a value that the list lacks.
export function openSelect(label, name, options, { value = "", other, boxLabel, boxHint }) {
  const list = select(label, name, [...options, [OTHER, other]], { value });
  const box = field(boxLabel, null, { value, hint: boxHint });
  const [chooser, input] = [list.querySelector("select"), box.querySelector("input")];
  function swap() {
    box.hidden = chooser.value !== OTHER;
    const [used, unused] = box.hidden ? [chooser, input] : [input, chooser];
    used.name = name;
    unused.removeAttribute("name");
  }
  if (chooser.value !== value) chooser.value = OTHER;
  chooser.addEventListener("change", swap);
  swap();
  return h("div.stack", list, box);
}

export function checkbox(label, name, checked = false) {
  return h("label.check", h("input", { type: "checkbox", name, checked }), label);
}

export const words = (text) => text.split(/[\s,]+/).filter(Boolean);

// The members that are filled in, as numbers.
export function numbers(texts) {
  const given = Object.entries(texts).filter(([, text]) => text);
  return Object.fromEntries(given.map(([name, text]) => [name, Number(text)]));
}

export function values(container) {
  const read = (control) => (control.type === "checkbox" ? control.checked : control.value.trim());
  return Object.fromEntries(
    [...container.querySelectorAll("[name]")].map((c) => [c.name, read(c)]),
  );
}

// `find` maps a field of the server's error to its control.
export function form(children, submit, find = byName) {
  const general = h("p.error", { role: "alert" });
  const element = h("form.stack", { novalidate: true }, children, general);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    clearErrors(element);
    try {
      refuseBlanks(element);
      await submit(values(element), event.submitter?.value);
    } catch (error) {
      showErrors(element, general, error, find);
    } finally {
      element.ariaBusy = "false";
    }
  });
  return element;
}

function refuseBlanks(element) {
  const errors = [...element.querySelectorAll("input")].flatMap((control) => {
    // A date or a number that is half typed has no value, and must not pass as left empty.
    if (control.validity.badInput) return [{ control, message: "this is not complete" }];
    return control.required && !control.value.trim() ? [{ control, message: "fill this in" }] : [];
  });
  if (errors.length) throw new ApiError(400, "", errors);
}

export function byName(container, path) {
  const names = [path, ...path.split(".").reverse()];
  const controls = [...container.querySelectorAll("[name]")];
  return names.map((name) => controls.find((control) => control.name === name)).find(Boolean);
}

function clearErrors(element) {
  element.querySelectorAll(".error").forEach((note) => note.replaceChildren());
  element.querySelectorAll("[aria-invalid]").forEach((c) => c.removeAttribute("aria-invalid"));
}

function showErrors(element, general, error, find) {
  if (!error.errors?.length) general.textContent = error.message;
  for (const { field: path, message, control = find(element, path) } of error.errors ?? []) {
    const note = control?.closest(".field")?.querySelector(".error");
    if (note) {
      note.append(`${message[0].toUpperCase()}${message.slice(1).replace(/\.$/, "")}. `);
      control.setAttribute("aria-invalid", "true");
      for (let fold = control; (fold = fold.parentElement.closest("details"));) fold.open = true;
    } else {
      general.append(`${path} ${message}. `);
    }
  }
  element.querySelector("[aria-invalid]")?.focus();
}

// `submit` may return false to stay open. With `danger`, the action is one to think twice about.
export function dialog(title, children, action, submit, options = {}) {
  const { find, danger, cancelLabel = "Cancel" } = options;
  const cancel = h("button", { type: "button", onclick: () => element.close() }, cancelLabel);
  const note = h("small", { role: "status" });
  const confirm = h(danger ? "button.primary.danger" : "button.primary", action);
  const legend = h("small.legend", "* Required");
  const buttons = h("div.row", confirm, submit && cancel, note, legend);
  const save = async (given) => ((await submit?.(given)) === false ? pause() : element.close());
  const body = form([h("h2", title), children, buttons], save, find);
  let hasTyping = false;

  // A dialog that stays open has asked something, which a double click must not answer.
  function pause() {
    const hadFocus = document.activeElement === confirm;
    confirm.disabled = true;
    setTimeout(() => {
      confirm.disabled = false;
      if (hadFocus) confirm.focus();
    }, PAUSE);
  }

  // A browser lets only every other `cancel` be refused, so the key itself is stopped too.
  function keepTyping(event) {
    if (!hasTyping || (event.type === "keydown" && event.key !== "Escape")) return;
    event.preventDefault();
    note.textContent = "Cancel discards what you typed.";
  }

  const attributes = {
    "aria-label": title,
    oninput: () => (hasTyping = true),
    onkeydown: keepTyping,
    oncancel: (event) => event.target === element && keepTyping(event),
    onclose: () => element.remove(),
  };
  const element = h("dialog", attributes, body);
  document.body.append(element);
  element.showModal();
  return element;
}
