// Records, as context, which view a scope belongs to.

import { findProvision, provideIn } from "../../reactive/context.js";
import type { Owner } from "../../reactive/scope.js";
import type { Router } from "../state.js";

const HOST = {};

/** Makes `host` the result of `currentHost` for everything that is created under `scope`. */
export const provideHost = (scope: Owner, host: Router["host"]): void => provideIn(scope, HOST, host);

/** Returns the view that the current scope belongs to, and that view's router, if there is one. */
export const currentHost = (): Router["host"] => findProvision(HOST)?.value as Router["host"];
