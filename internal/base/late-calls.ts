// Tells whether the running code is a delayed call, such as a debounced one, that was made on a page that has since
// gone. The router reports the page changes, `timing.ts` delays the calls, and `searchParam` ignores their writes.

let pageChanges = 0;

/** Whether the running call was made on an earlier page. */
export let isLateCall = false;

/** Records that the router shows another path. A late call that navigates is on its own page from then on. */
export function notePageChange(): void {
  pageChanges++;
  isLateCall = false;
}

/** Returns a function that calls `fn`, with `isLateCall` set if the page has changed since now. */
export function rememberPage(fn: () => unknown): () => void {
  const changesBefore = pageChanges;
  return () => {
    const wasLate = isLateCall;
    isLateCall = pageChanges !== changesBefore;
    try {
      fn();
    } finally {
      isLateCall = wasLate;
    }
  };
}
