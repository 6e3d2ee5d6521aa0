// npm's oidc-provider on loopback. Whoever types an email address is signed in with it.

import Provider from "oidc-provider";

const [port, consoleUrl, audience] = process.argv.slice(2);
const emailOf = (id) => ({ email: id, email_verified: true });

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "console", token_endpoint_auth_method: "none", redirect_uris: [consoleUrl] }],
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  clientBasedCORS: () => true,
  extraTokenClaims: (_, token) => emailOf(token.accountId),
  findAccount: (_, id) => ({ accountId: id, claims: () => ({ sub: id, ...emailOf(id) }) }),
  features: {
    resourceIndicators: {
      getResourceServerInfo: () => ({ scope: "", audience, accessTokenFormat: "jwt" }),
    },
  },
});

// Its pages name a web font, which no test may fetch.
provider.use(async (context, next) => {
  await next();
  if (typeof context.body === "string") context.body = context.body.replace(/@import url\(.*?\);/g, "");
});
provider.listen(port, "127.0.0.1");
