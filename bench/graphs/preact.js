import { batch, computed, effect as ownerless, signal } from "@preact/signals-core";
import { cases } from "./cases.js";

const read = (node) => node.value;
const write = (node, value) => {
  node.value = value;
};

// It has no owner tree, so a scope is a list of disposers.
let owned = [];
const effect = (fn) => owned.push(ownerless(fn));
function scope(fn) {
  const mine = (owned = []);
  fn();
  return () => {
    for (const dispose of mine) dispose();
  };
}

export default cases({ signal, computed, effect, batch, scope, read, write });
