// Elements are built, never parsed from strings, so users' text stays text.

export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  const shown = children.flat(Infinity).filter((child) => child || child === 0);
  element.replaceChildren(...shown);
  return element;
}

export const badge = (text, tone) => h(tone ? `span.badge.${tone}` : "span.badge", text);
export const notice = (text, tone = "info") => h(`p.notice.${tone}`, { role: "status" }, text);
export const card = (...children) => h("section.card.stack", ...children);
export const number = (value) => value.toLocaleString("en");
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

export function heading(title, about, ...actions) {
  const words = h("div", h("h1", { tabindex: -1 }, h("bdi", title)), about && h("p.soft", about));
  return h("header.spread.heading", words, h("div.row", actions));
}

export const titled = (title, ...actions) => h("div.spread", h("h2", title), h("div.row", actions));

export const folded = (summary, ...children) =>
  h("details", h("summary", summary), h("div.stack", children));

export function empty(title, advice, ...actions) {
  return h("div.stack.empty", h("h2", title), h("p", advice), h("div.row", actions));
}

export function table(columns, rows, kind = "stacked") {
  const cell = (content, index) => h("td", { "data-label": columns[index] || null }, content);
  const head = h(
    "tr",
    columns.map((name) => h("th", { scope: "col" }, name || h("span.unseen", "Actions"))),
  );
  const body = rows.map((cells) => h("tr", cells.map(cell)));
  const scrolls = kind === "preview" ? { tabindex: 0 } : {};
  return h("div.scroll", scrolls, h(`table.${kind}`, h("thead", head), h("tbody", body)));
}

// A button that is busy while its action runs, and reports a failure.
export function button(selector, label, action, attributes = {}) {
  async function onclick({ currentTarget, detail }) {
    if (detail > 1) return; // the second half of a double click
    currentTarget.disabled = true;
    try {
      await action();
    } catch (error) {
      toast(error.message);
    } finally {
      currentTarget.disabled = false;
    }
  }
  return h(selector, { type: "button", onclick, ...attributes }, label);
}

// Other programs may have stored a target that is no web address.
export function outside(url, text = url) {
  const attributes = { href: url, target: "_blank", rel: "noopener noreferrer" };
  return /^https?:\/\/[^{}]*$/i.test(url) ? h("a", attributes, text) : h("span", text);
}

export function when(timestamp) {
  const format = { dateStyle: "medium", timeStyle: "short" };
  return (
    timestamp && h("time", { datetime: timestamp }, new Date(timestamp).toLocaleString([], format))
  );
}

let toastTimer;

export function toast(message) {
  const element = document.getElementById("toast");
  element.textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), 5000);
}
