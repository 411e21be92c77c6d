// The scope in which JSX made a custom element, or wrote markup that may have some. They take their context from it.

import type { Owner } from "../reactive/scope.js";

export const makers = new WeakMap<Node, Owner | undefined>();
