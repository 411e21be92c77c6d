// Turns an endpoint into a handler for `Bun.serve`. A request goes through these steps:
//
//   cross-origin check ─▶ query ─▶ body ─▶ the app's handler ─▶ response
//
// A step refuses a request by throwing a `Response`. The handler stays synchronous unless a step has to wait.

import { isThenable } from "../base/plain.js";
import { runningHandlers } from "../base/running.js";
import { messageOf, type SchemaResult } from "../data/standard-schema.js";
import { FieldErrors } from "../data/validation.js";
import { isEnabled, writeLine } from "../log/output.js";
import type { EndpointDefinition } from "./endpoint.js";
import { expectBodyWithin, hasBody, readJson, readQuery } from "./input.js";
import { isForgeablePost } from "./origins.js";
import { problem, validationProblem } from "./problems.js";
import { toResponse, withNoStore } from "./results.js";
import { createFieldsValidator } from "./text-fields.js";
import { extendTimeout, keepRenewing, stopRenewing, type TimeoutSetter } from "./timeouts.js";
import { validate } from "./validate.js";

export type ApiHandler = (request: Request, server?: unknown) => Response | Promise<Response>;

/** The argument of the app's handler, which the steps fill in. */
interface RequestState {
  params: object;
  query: unknown;
  body: unknown;
  request: Request;
  server: TimeoutSetter;
}

/** Gets the result of the step before it, and may return a promise. */
type RequestStep = (context: RequestState, previous: never) => unknown;

/** Returns a step that puts a schema's output in the context, or throws the 422. */
const storeOutputAs = (name: "query" | "body") => (context: RequestState, result: SchemaResult) => {
  if (result.issues) throw validationProblem(result.issues, messageOf);
  context[name] = result.value;
};

function expectOwnOrigin({ request }: RequestState): void {
  if (isForgeablePost(request)) throw problem(403, { detail: "A page of another origin may not send this request." });
}

function stepsOf(definition: EndpointDefinition, defaultMaxBody: number): RequestStep[] {
  const { method, body, query, maxBody, handler } = definition;
  const steps: RequestStep[] = method === "POST" ? [expectOwnOrigin] : [];
  if (query) {
    const validateQuery = createFieldsValidator(query);
    steps.push((context) => validateQuery(context.query as never), storeOutputAs("query"));
  }
  if (body) {
    steps.push(
      ({ request }) => readJson(request, maxBody ?? defaultMaxBody),
      (_, json) => validate(body, json),
      storeOutputAs("body"),
    );
  } else if (maxBody !== undefined) steps.push(({ request }) => expectBodyWithin(request, maxBody));
  return [...steps, (context) => handler(context), (_, result) => toResponse(result)];
}

/** Returns the `Bun.serve` handler for an endpoint. It never throws. `defaultMaxBody` is the option of `apiRoutes`. */
export function createApiHandler(definition: EndpointDefinition, defaultMaxBody: number): ApiHandler {
  const { method, path } = definition;
  const steps = stepsOf(definition, defaultMaxBody);
  const running = runningHandlers();

  function recover(thrown: unknown): Response {
    if (thrown instanceof Response) return withNoStore(thrown);
    if (thrown instanceof FieldErrors) return validationProblem(thrown.messages, (message) => message);
    if (isEnabled("error")) writeLine("error", "[api]", [`${method} ${path} threw`, thrown]);
    return problem(500);
  }

  /** Runs the steps from `index` on, once `pending` has resolved. */
  async function resume(
    context: RequestState,
    index: number,
    pending: unknown,
    isBodiless: boolean,
  ): Promise<Response> {
    running.count++;
    if (isBodiless) keepRenewing(context.request, context.server);
    try {
      let value = await pending;
      while (index < steps.length) {
        value = steps[index++]!(context, value as never);
        if (isThenable(value)) value = await value;
      }
      return value as Response;
    } catch (thrown) {
      return recover(thrown);
    } finally {
      running.count--;
      if (isBodiless) stopRenewing(context.request);
    }
  }

  return (request, server) => {
    const params = (request as { params?: object }).params ?? {};
    const context = { params, query: readQuery(request), body: undefined, request, server: server as TimeoutSetter };
    const isBodiless = method === "GET" || !hasBody(request);
    let value: unknown;
    try {
      if (isBodiless) extendTimeout(request, context.server);
      for (let index = 0; index < steps.length; ) {
        value = steps[index++]!(context, value as never);
        if (isThenable(value)) return resume(context, index, value, isBodiless);
      }
      return value as Response;
    } catch (thrown) {
      return recover(thrown);
    }
  };
}
