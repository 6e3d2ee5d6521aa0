// The keyed routes. The API key or the token is kept for this tab only.

import { renewed } from "./sign-in/oidc.js";

export const root = new URL("..", import.meta.url).href;

export const session = {
  me: null,
  get key() {
    return sessionStorage.getItem("key");
  },
  set key(value) {
    if (value) sessionStorage.setItem("key", value);
    else for (const name of ["key", "renewal", "membership"]) sessionStorage.removeItem(name);
  },
};

// Whether the role has a right, such as "edit" or "delete". The resolver lists them.
export const may = (right) => session.me.rights.includes(right);

export const mayChangeSchemes = () => may("configure") && !session.me.keyPrefixes.length;

export class ApiError extends Error {
  constructor(status, message, errors = []) {
    super(message);
    Object.assign(this, { status, errors });
  }
}

export const invalid = (field, message) => new ApiError(400, message, [{ field, message }]);

export function query(parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value);
  // Not URLSearchParams: a gateway may not read its `+` as a space.
  const text = given.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&");
  return text && `?${text}`;
}

// The ETag of each answer that had one, to send back as `version`.
export const versions = new WeakMap();

// With `quiet`, the caller shows the answer's warnings itself. With `isRaw`, it reads the response.
export async function call(method, path, given = {}) {
  const { params, body, version, quiet, key = (await renewed()) ?? session.key } = given;
  const headers = { Authorization: `Bearer ${key}`, Accept: "application/json", ...given.headers };
  const membership = sessionStorage.getItem("membership");
  if (membership) headers["Idr-Membership"] = membership;
  if (body) headers["Content-Type"] = "application/json";
  if (version) headers["If-Match"] = `"${version}"`;
  const options = { method, headers, body: body && JSON.stringify(body) };
  const response = await fetch(root + path + query(params), options).catch(() => {
    throw new ApiError(0, "The resolver could not be reached. Check your connection.");
  });
  if (response.ok && given.isRaw) return response;
  const answer = await response.json().catch(() => null);
  const etag = response.headers.get("ETag");
  if (answer && etag) versions.set(answer, etag.replace(/^W\/|"/g, ""));
  // The frame shows what a change warns of, so that no form can forget to.
  if (response.ok && method !== "GET" && !quiet)
    dispatchEvent(new CustomEvent("warnings", { detail: answer?.warnings ?? [] }));
  if (response.ok) return answer;
  if (response.status === 401 && session.me) dispatchEvent(new Event("signout"));
  const advice = response.status === 412 && version ? " Reload the page to see the change." : "";
  const detail = answer?.detail ?? `The resolver answered ${response.status}.`;
  throw new ApiError(response.status, detail + advice, answer?.errors);
}

export const get = (path, params) => call("GET", path, { params });

// Gives the headers of a write that issues numbers. While its body stays the same, so does its
// Idempotency-Key, and a second try after a lost answer issues no more.
export function repeatable() {
  const keys = new Map();
  return (body) => {
    const text = JSON.stringify(body);
    if (!keys.has(text)) keys.set(text, crypto.getRandomValues(new Uint32Array(4)).join("-"));
    return { "Idempotency-Key": keys.get(text) };
  };
}

// An empty `q` is still a search, and is sent.
export const searchRecords = ({ q = "", ...params }) =>
  get(`admin/records${query(params)}&q=${encodeURIComponent(q)}`);

// For `.catch`, where it is no failure that there is nothing.
export function absent(error) {
  if (error.status !== 404) throw error;
}

// A file's URL on this page's own host, if `idr serve` has the file. It may have several names.
export function nearby(url) {
  const own = url.match(/\/(admin\/(imports\/\w+\/file\?|files\/).*)/);
  return own ? root + own[1] : url;
}

// fetch cannot report an upload's progress.
export function upload(url, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const fail = () => reject(new ApiError(request.status, "The file could not be uploaded."));
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onload = () => (request.status === 200 ? resolve() : fail());
    request.onerror = fail;
    request.open("PUT", nearby(url));
    request.send(file);
  });
}
