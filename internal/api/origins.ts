// Refuses the requests that a page of another origin can make with the user's cookies and without the server's consent.

import type { CorsOrigins } from "./cors.js";
import { OWN_PAGE_HEADER } from "./protocol.js";

/** The content types that a form can send. A browser sends a POST with one of these, or with none, with no preflight. */
const SIMPLE_TYPE = /^\s*(text\/plain|multipart\/form-data|application\/x-www-form-urlencoded)\s*(;|$)|^\s*$/i;
/** The kinds of `Authorization` that a browser adds by itself. */
const AUTOMATIC_CREDENTIALS = /^(basic|digest|negotiate|ntlm)\b/i;

/** Whether a browser has sent the request for a page of another origin. A client that does not say is no browser. */
function isFromOtherOrigin(headers: Headers): boolean {
  const site = headers.get("sec-fetch-site");
  // "none" means that the user made the request, as by reloading a page.
  if (site !== null) return site !== "same-origin" && site !== "none";
  // Over plain HTTP, a browser sends only `Origin`. A proxy may have ended TLS, so the schemes are not compared.
  const host = headers.get("origin")?.replace(/^https?:\/\//, "");
  const ownHosts = [headers.get("host"), headers.get("x-forwarded-host")?.split(",")[0]?.trim()];
  return host !== undefined && !ownHosts.some((own) => own?.toLowerCase() === host);
}

/** Whether `cors` lets the request's origin in. */
function isAdmitted(headers: Headers, cors: CorsOrigins | undefined): boolean {
  if (cors !== "*") return !!cors?.includes(headers.get("origin")!);
  // Any page's script may call, but not as the signed-in user.
  return headers.get("sec-fetch-mode") === "cors" && !headers.has("cookie") && !headers.has("authorization");
}

/** Whether the POST is from another origin, and is one that a browser sends without asking the server first. */
export function isForgeablePost({ headers }: Request, cors: CorsOrigins | undefined): boolean {
  if (!SIMPLE_TYPE.test(headers.get("content-type") ?? "") || headers.has(OWN_PAGE_HEADER)) return false;
  const authorization = headers.get("authorization");
  if (authorization !== null && !AUTOMATIC_CREDENTIALS.test(authorization)) return false;
  return isFromOtherOrigin(headers) && !isAdmitted(headers, cors);
}
