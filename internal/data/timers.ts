// The limit on timer delays.

/** The longest delay in milliseconds. `setTimeout` takes a 32-bit delay, and fires immediately if given more. */
export const MAX_DELAY = 2 ** 31 - 1;
