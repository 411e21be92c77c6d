// A `memoize` hit with one primitive argument, beside lru-cache's `get`.

import { LRUCache } from "lru-cache";
import { memoize } from "../cache.js";
import { check, figure, interleave, report, times } from "./support.ts";

const HITS = 2_000_000;
const rows = [];
for (const [kind, toKey] of Object.entries({ number: (index) => index, string: (index) => `user:${index}` })) {
  const keys = Array.from({ length: 512 }, (_, index) => toKey(index));
  const memoized = memoize((key) => keys.indexOf(key));
  const peer = new LRUCache({ max: 1000 });
  for (const key of keys) peer.set(key, memoized(key));
  let expected = 0;
  for (let hit = 0; hit < HITS; hit++) expected += (hit * 7) & 511;
  // Two loops, so that neither call site sees the other's function.
  const ours = () => {
    let sum = 0;
    for (let hit = 0; hit < HITS; hit++) sum += memoized(keys[(hit * 7) & 511]);
    check("memoize", sum, expected);
  };
  const theirs = () => {
    let sum = 0;
    for (let hit = 0; hit < HITS; hit++) sum += peer.get(keys[(hit * 7) & 511]);
    check("lru-cache", sum, expected);
  };
  const ms = await interleave([ours, theirs], 21);
  rows.push([kind, ...ms.map((value) => figure((value * 1e6) / HITS)), times(ms[0] / ms[1])]);
}
report("Cache hit (ns)", ["Key", "memoize", "lru-cache", "memoize / lru-cache"], rows);
