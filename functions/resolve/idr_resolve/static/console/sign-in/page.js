// The first page: sign in with the provider, or with an API key.

import { call, invalid, root, session } from "../api.js";
import { refresh } from "../routing.js";
import { button, card, h, notice } from "../ui/dom.js";
import { field, form } from "../ui/forms.js";
import { icon } from "../ui/icons.js";
import { leaveForProvider, provider } from "./oidc.js";

// `problem` says why the last attempt failed.
export function signInPage(problem) {
  const hasProvider = Boolean(provider?.authorizeUrl);
  const hint = "It is kept in this tab only.";
  const fields = [
    field("API key", "key", { type: "password", hint, autofocus: !hasProvider }),
    hasProvider ? h("button", "Use this API key") : h("button.primary", "Sign in"),
  ];
  const withKey = form(fields, async ({ key }) => {
    if (!/^[ -~]+$/.test(key)) throw invalid("key", "paste the API key that you were given");
    session.me = await call("GET", "admin/me", { key }).catch((error) => {
      throw error.status === 401
        ? invalid("key", "this API key is unknown, revoked or expired")
        : error;
    });
    session.key = key;
    refresh();
  });
  const withProvider = hasProvider && [
    button("button.primary", "Sign in", leaveForProvider, { autofocus: true }),
    h("p.soft", "Or, if you were given an API key:"),
  ];
  const problems = [problem, provider?.problem].filter(Boolean).map((text) => notice(text, "bad"));
  const lookUp = h("p.soft", "No API key? ", h("a", { href: root }, "Look up an identifier"));
  const title = h("h1.brand", icon("code"), "Sign in to the console");
  return h("main.sign-in.stack", card(title, problems, withProvider, withKey), lookUp);
}
