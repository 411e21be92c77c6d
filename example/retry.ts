// The one "Try again" button, in the layout, and what it tries.

import { reload, signal } from "signalbox";

/** Set by a page while it shows a change that could not be saved. It sends that change again. */
export const retrySave = signal<() => unknown>();

/** A save fetches the page's data afterwards, so it takes the place of a reload. */
export const tryAgain = () => (retrySave.get() ?? reload)();
