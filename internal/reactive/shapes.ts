// An engine trick. V8 discards the hidden class ("shape") of an object once the last object with that shape has been
// garbage-collected, and with it all the optimized code that relies on the shape. A page that removes all of its rows
// would then create the next rows with cold code. One retained sample of each shape prevents that.
//
// `npm run bench -- tricks` measures the gain, as "Retained shapes".

/** The retained sample objects. Nothing reads them. */
const samples: object[] = [];

/** Keeps these objects, and so their shapes, alive for as long as the page lasts. */
export function retainShapes(...instances: object[]): void {
  samples.push(instances);
}
