import { computed, effect, effectScope, endBatch, signal, startBatch } from "alien-signals";
import { cases } from "./cases.js";

const read = (node) => node();
const write = (node, value) => node(value);

function batch(fn) {
  startBatch();
  try {
    fn();
  } finally {
    endBatch();
  }
}

export default cases({ signal, computed, effect, batch, scope: effectScope, read, write });
