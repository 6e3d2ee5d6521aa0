// Brands: a member's own host, and the look of its visitors' pages.

import { call, get, invalid } from "../api.js";
import { prefixesIn, prefixField, reach } from "../members/grants.js";
import { refresh } from "../routing.js";
import { button, card, empty, fill, folded, h, heading, notice, table, toast } from "../ui/dom.js";
import { byName, checkbox, dialog, field, select, textArea } from "../ui/forms.js";

const route = (host) => `admin/brands/${encodeURIComponent(host)}`;

export async function brandsView() {
  const [brands, schemes] = await Promise.all([get("admin/brands"), get("identifiers")]);
  const add = button("button.primary", "Add a brand", () => brandDialog(schemes));
  const rows = brands.map((brand) => row(schemes, brand));
  const list = rows.length
    ? table(["Brand", "Has", ""], rows)
    : empty("No brands yet", "A brand's codes are printed on its own domain.");
  const about = "A member's own domain, with its name, logo and colour on its visitors' pages.";
  return [heading("Brands", about, schemes.length > 0 && add), card(list)];
}

function row(schemes, { host, name, namespace, keyPrefixes }) {
  const action = (kind, label, run) => button(kind, label, run, { "aria-label": `${label} ${name}` });
  return [
    [h("strong", h("bdi", name)), h("small.mono", host)],
    reach([namespace], keyPrefixes),
    h(
      "div.row.actions",
      action("button.small", "Edit", async () => brandDialog(schemes, await get(route(host)))),
      action("button.small.danger", "Remove", () => removeDialog(host, name)),
    ),
  ];
}

function brandDialog(schemes, brand = {}) {
  const logo = field("Logo", "logo", {
    ...{ type: "file", accept: "image/png,image/jpeg,image/webp" },
    hint: "PNG, JPEG or WebP, of at most 64 kB.",
  });
  const cautions = h("div.stack", { "aria-live": "polite" });
  const fields = [nameFields(schemes, brand), lookFields(brand, logo), cautions];
  let asked;

  async function save(given) {
    const [file] = logo.querySelector("input").files;
    const kept = given.noLogo ? "" : brand.logo;
    const body = { ...members(given), logo: file ? await dataUrl(file) : kept };
    const path = route(brand.host ?? given.host);
    const tried = await call("PUT", path, { params: { dryRun: true }, body, quiet: true });
    if (!brand.host && (await get("admin/brands")).some(({ host }) => host === tried.host))
      throw invalid("host", "this has a brand already");
    // What a change does to codes in print is said before it is made.
    if (brand.host && tried.warnings.length && asked !== JSON.stringify(body)) {
      asked = JSON.stringify(body);
      fill(cautions, [...tried.warnings, "Save again to go ahead."].map((t) => notice(t, "warn")));
      cautions.scrollIntoView({ block: "nearest" });
      return false;
    }
    await call("PUT", path, { body, quiet: Boolean(brand.host) });
    toast("The brand is saved.");
    refresh();
  }

  const find = (form, path) => byName(form, path === "contact" ? "contact.name" : path);
  dialog(brand.host ? `Edit ${brand.name}` : "Add a brand", fields, "Save brand", save, { find });
}

function nameFields(schemes, { host, name, namespace, keyPrefixes }) {
  const namespaces = namespace ? [namespace] : schemes.map((scheme) => scheme.namespace);
  const hint = "Use it for nothing else, and keep it for as long as the codes last.";
  return [
    field("Name", "name", { required: true, value: name, dir: "auto" }),
    !host && field("Domain", "host", { required: true, placeholder: "id.brand.example", hint }),
    select("Scheme", "namespace", namespaces),
    prefixField(schemes, keyPrefixes),
  ];
}

function lookFields({ logo, colour, contact, appLinks = {} }, logoField) {
  const json = (file) => (file ? JSON.stringify(file, null, 2) : "");
  return [
    h("div.grid", logoField, field("Colour", "colour", { value: colour, placeholder: "#1a7f4b" })),
    logo && h("div.row", h("img", { src: logo, alt: "", height: 32 }), checkbox("No logo", "noLogo")),
    h(
      "div.grid",
      field("Whom visitors may contact", "contact.name", { value: contact?.name }),
      field("Their email or web address", "contact.url", { value: contact?.url }),
    ),
    folded(
      "Opening the brand's app",
      textArea("apple-app-site-association", "apple", json(appLinks.apple)),
      textArea("assetlinks.json", "android", json(appLinks.android)),
    ),
  ];
}

function members({ name, namespace, colour, ...given }) {
  function file(kind) {
    try {
      return given[kind] ? JSON.parse(given[kind]) : null;
    } catch {
      throw invalid(kind, "this is not JSON");
    }
  }
  const contact = { name: given["contact.name"], url: given["contact.url"] };
  return {
    ...{ name, namespace, colour, keyPrefixes: prefixesIn(given.keyPrefixes) },
    contact: contact.name || contact.url ? contact : null,
    appLinks: { apple: file("apple"), android: file("android") },
  };
}

function dataUrl(file) {
  if (file.size > 64 * 1024) throw invalid("logo", "this is over the limit of 64 kB");
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(invalid("logo", "this could not be read"));
    reader.readAsDataURL(file);
  });
}

async function removeDialog(host, name) {
  const { warnings } = await call("DELETE", route(host), { params: { dryRun: true }, quiet: true });
  async function remove() {
    await call("DELETE", route(host), { quiet: true });
    toast("The brand is removed.");
    refresh();
  }
  const about = warnings.map((text) => notice(text, "warn"));
  dialog(`Remove ${name}?`, about, "Remove", remove, { danger: true });
}
