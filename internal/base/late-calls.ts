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

/** Returns a function that calls `fn`. It sets `isLateCall` if the page has changed since now, and `mayBeLate` agrees. */
export function rememberPage(fn: () => unknown, mayBeLate: () => boolean): () => void {
  const changesBefore = pageChanges;
  return () => {
    const wasLate = isLateCall;
    isLateCall = pageChanges !== changesBefore && mayBeLate();
    try {
      fn();
    } finally {
      isLateCall = wasLate;
    }
  };
}
