// A cache for results that are computed from a name, such as a tag or a prop.

/**
 * The size limit of one cache. Names may come from data, so a long-running page or server can see any number of them.
 */
const MAX_NAMES = 1000;

/** Returns a function that calls `compute` once for each name. The cache is emptied when it is full. */
export function cachedByName<T>(compute: (name: string) => T): (name: string) => T {
  const results = new Map<string, T>();
  return (name) => {
    let result = results.get(name);
    if (result === undefined) {
      if (results.size === MAX_NAMES) results.clear();
      result = compute(name);
      results.set(name, result);
    }
    return result;
  };
}
