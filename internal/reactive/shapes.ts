// V8 forgets the shape of a class when its last instance is collected, and with it all code compiled for that class, so
// the next page would start cold.

const spares: object[] = [];

/** These instances stay for good. */
export function retainShapes(...instances: object[]): void {
  spares.push(instances);
}
