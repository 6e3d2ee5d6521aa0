// OpenID Connect's code flow with PKCE, as a public client. The page names the provider, if any.

export const provider = JSON.parse(document.querySelector("meta[name=sign-in]")?.content ?? "null");

const EARLY_SECONDS = 30;

const redirectUri = () => location.origin + location.pathname.replace(/\/$/, "");
const random = () => base64url(crypto.getRandomValues(new Uint8Array(32)));
const resource = () => (URL.canParse(provider.audience) ? { resource: provider.audience } : {});

function base64url(bytes) {
  const text = btoa(String.fromCharCode(...new Uint8Array(bytes)));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function leaveForProvider() {
  if (!crypto.subtle) throw new Error("Signing in needs an HTTPS address.");
  const [state, verifier] = [random(), random()];
  const challenge = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier));
  sessionStorage.setItem("attempt", JSON.stringify({ state, verifier, hash: location.hash }));
  const parameters = {
    response_type: "code",
    client_id: provider.clientId,
    redirect_uri: redirectUri(),
    scope: provider.scope,
    state,
    code_challenge: base64url(challenge),
    code_challenge_method: "S256",
    ...resource(),
    // Or else the next person at this computer would be let in as the last.
    ...(localStorage.getItem("signed-out") && { prompt: "login" }),
  };
  const url = new URL(provider.authorizeUrl);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  location.assign(url);
}

export const askAgainNextTime = () => provider && localStorage.setItem("signed-out", "true");

// If the provider has just sent the browser back, trade its code for a token.
export async function finishReturn() {
  const answer = new URLSearchParams(location.search);
  if (!provider?.tokenUrl || !answer.has("state")) return;
  const attempt = JSON.parse(sessionStorage.getItem("attempt"));
  sessionStorage.removeItem("attempt");
  history.replaceState(null, "", location.pathname + (attempt?.hash ?? ""));
  const issuer = answer.get("iss") ?? provider.issuer;
  if (answer.get("state") !== attempt?.state || issuer !== provider.issuer)
    throw new Error("That sign-in was not started in this tab. Try again.");
  if (!answer.has("code"))
    throw new Error(`The provider refused: ${answer.get("error_description") ?? answer.get("error")}`);
  const code = { code: answer.get("code"), code_verifier: attempt.verifier };
  await fetchToken({ grant_type: "authorization_code", redirect_uri: redirectUri(), ...code });
  localStorage.removeItem("signed-out");
}

let renewing;

// A new token if the last is about to expire, and the provider gave the means. Otherwise nothing.
export async function renewed() {
  const renewal = JSON.parse(sessionStorage.getItem("renewal"));
  if (!renewal || Date.now() < renewal.due) return;
  renewing ??= fetchToken({ grant_type: "refresh_token", refresh_token: renewal.token })
    .catch(() => sessionStorage.removeItem("renewal"))
    .finally(() => (renewing = null));
  return renewing;
}

async function fetchToken(grant) {
  const body = new URLSearchParams({ ...grant, client_id: provider.clientId, ...resource() });
  const response = await fetch(provider.tokenUrl, { method: "POST", body }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!answer?.access_token) throw new Error("The provider gave no token. Try again.");
  sessionStorage.setItem("key", answer.access_token);
  const token = answer.refresh_token ?? grant.refresh_token;
  const due = Date.now() + (answer.expires_in - EARLY_SECONDS) * 1000;
  if (token && due) sessionStorage.setItem("renewal", JSON.stringify({ token, due }));
  return answer.access_token;
}
