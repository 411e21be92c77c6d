// What a guard or loader throws to go elsewhere.

/** With neither member, the route is not found. */
export interface Detour {
  /** A path to redirect to. */
  target?: string | undefined;
  /** Leaves the app, in place of the history's entry or after it. */
  leave?: ((replace: boolean) => void) | undefined;
}

/** An Error, so that one thrown anywhere else explains itself. */
export class Interrupt extends Error {
  declare detour: Detour;
}

export function interrupt(caller: string, detour: Detour): Interrupt {
  return Object.assign(new Interrupt(`${caller}(): throw it from a guard or a loader`), { detour });
}
