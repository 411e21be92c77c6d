import { batch, computed, effect, scope, signal } from "../../signals.js";
import { cases } from "./cases.js";

const read = (node) => node.get();
const write = (node, value) => node.set(value);

export default cases({ signal, computed, effect, batch, scope, read, write });
