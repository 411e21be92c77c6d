// What a guard or loader throws to go elsewhere.

/** An Error, so that one thrown anywhere else explains itself. */
export class Interrupt extends Error {
  /** Where to redirect to. Absent for not found. */
  declare target: string | undefined;
}

export function interrupt(caller: string, target?: string): Interrupt {
  return Object.assign(new Interrupt(`${caller}(): throw it from a guard or a loader`), { target });
}
