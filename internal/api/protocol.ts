// The headers by which the server and `apiClient` tell each other what HTTP alone does not say.

/**
 * Marks a POST to the page's own origin. Another origin cannot add a header without a preflight, so the server accepts
 * the POST even behind a proxy that hides the page's host.
 */
export const OWN_PAGE_HEADER = "x-signalbox-client";

/** Marks a response whose body is the result itself, whatever its content type. The value is `"blob"`. */
export const RESULT_HEADER = "x-signalbox-result";

/** The event that follows the last value of a stream whose generator has returned. Without it, the stream was cut. */
export const END_EVENT = "end";

/** The event that ends a stream whose generator has thrown. Its data is `{ status, body }`, as of an error response. */
export const FAILURE_EVENT = "failure";
