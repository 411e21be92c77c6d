// What the code that sets timers shares.

/** Timers take a 32-bit delay, and fire at once if given more. */
export const MAX_DELAY = 2 ** 31 - 1;
