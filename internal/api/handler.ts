// Turns an endpoint into a handler for `Bun.serve`. A request goes through these steps:
//
//   cross-origin check ─▶ the app's checks ─▶ query ─▶ body or form ─▶ the app's handler ─▶ result ─▶ response
//
// A step refuses a request by throwing a `Response`. The handler stays synchronous unless a step has to wait.

import { invalidArgument } from "../base/errors.js";
import { constructorOf, isThenable } from "../base/plain.js";
import { runningHandlers } from "../base/running.js";
import { messageOf, type SchemaResult } from "../data/standard-schema.js";
import { FieldErrors } from "../data/validation.js";
import { extendTimeout, keepRenewing, stopRenewing, type TimeoutSetter } from "../http/timeouts.js";
import { isEnabled, writeLine } from "../log/output.js";
import type { CorsOrigins } from "./cors.js";
import type { EndpointDefinition } from "./endpoint.js";
import { isSentAsEvents, respondWithEvents } from "./event-stream.js";
import { Exchange } from "./exchange.js";
import { readForm } from "./form-body.js";
import { expectBodyWithin, hasBody, parseJson, readJsonBytes } from "./input.js";
import { isForgeablePost } from "./origins.js";
import { problem, validationProblem } from "./problems.js";
import { adoptResponse, mergeOptions, Reply, type ReplyOptions, serialize, toResponse } from "./results.js";
import { createFieldsValidator } from "./text-fields.js";
import type { ApiHandler } from "./types.js";
import { type Validate, validatorOf } from "./validate.js";

/** The options of `apiRoutes` that each endpoint needs. */
export interface HandlerSettings {
  maxBody: number;
  cors: CorsOrigins | undefined;
}

/** Gets the result of the step before it, and may return a promise. */
type RequestStep = (exchange: Exchange, previous: never) => unknown;

const DEFAULT_MAX_FORM = 10 * 1024 * 1024;
const OWN_MEMBERS = new Set(["params", "query", "body", "form", "request", "server", "signal", "__proto__"]);
/** The status that nginx logs when a client has left. Nobody receives it. */
const CLIENT_CLOSED = 499;

/** Adds what a check has returned to the handler's argument. Anything unexpected, such as `false`, lets no one in. */
function addCheckResult({ members }: Exchange, added: unknown): void {
  if (added === undefined) return;
  if (added instanceof Response || added instanceof Error) throw added;
  if (constructorOf(added) !== Object)
    throw invalidArgument(
      "endpoint.use",
      added,
      "the check to return a plain object or nothing; to refuse, throw problem(403)",
    );
  for (const name in added) {
    if (OWN_MEMBERS.has(name))
      throw invalidArgument("endpoint.use", name, "a name that the handler's argument does not have");
    (members as unknown as Record<string, unknown>)[name] = (added as Record<string, unknown>)[name];
  }
}

/** Returns a step that puts a schema's output in the handler's argument, or throws the 422. */
const storeOutputAs = (name: "query" | "body" | "form") => (exchange: Exchange, result: SchemaResult) => {
  if (result.issues) throw validationProblem(result.issues, messageOf);
  exchange.members[name] = result.value;
};

/** Returns the steps before the app's handler. */
function inputSteps(definition: EndpointDefinition, { maxBody: defaultMaxBody, cors }: HandlerSettings): RequestStep[] {
  const { method, checks, query, body, form, maxBody } = definition;
  const steps: RequestStep[] = [];
  if (method === "POST") {
    steps.push(({ request }) => {
      if (isForgeablePost(request, cors)) throw problem(403, "A page of another origin may not send this request.");
    });
  }
  for (const check of checks) steps.push(({ argument }) => check(argument), addCheckResult);
  if (query) {
    const validateQuery = createFieldsValidator(query);
    steps.push(({ members }) => validateQuery(members.query as never), storeOutputAs("query"));
  }
  if (body) {
    const validateBody = validatorOf(body);
    steps.push(
      ({ request }) => readJsonBytes(request, maxBody ?? defaultMaxBody),
      (_, bytes) => validateBody(parseJson(bytes)),
      storeOutputAs("body"),
    );
  } else if (form) {
    const validateForm = createFieldsValidator(form);
    steps.push(
      ({ request }) => readForm(request, maxBody ?? DEFAULT_MAX_FORM),
      (_, fields) => validateForm(fields),
      storeOutputAs("form"),
    );
  } else if (maxBody !== undefined) steps.push(({ request }) => expectBodyWithin(request, maxBody));
  return steps;
}

function outputOf(outcome: SchemaResult): unknown {
  if (!outcome.issues) return outcome.value;
  const [path, text] = messageOf(outcome.issues[0]!);
  throw new TypeError(`endpoint(): result${path && `.${path}`} does not fit the result schema: ${text}`);
}

/** Returns the output of the result's schema, or a promise of it. */
function applyResultSchema(validate: Validate, value: unknown): unknown {
  if (value instanceof Error) throw value;
  const outcome = validate(value);
  return isThenable(outcome) ? outcome.then(outputOf) : outputOf(outcome);
}

/** Returns the `Bun.serve` handler for an endpoint. It never throws. */
export function createApiHandler(definition: EndpointDefinition, settings: HandlerSettings): ApiHandler {
  const { method, path, result, handler } = definition;
  const validateResult = result && validatorOf(result);
  const steps: RequestStep[] = [...inputSteps(definition, settings), ({ argument }) => handler(argument), respond];
  const running = runningHandlers();

  function recover(exchange: Exchange, thrown: unknown): Response {
    if (thrown instanceof Response) return adoptResponse(thrown);
    if (thrown instanceof FieldErrors) return validationProblem(thrown.messages, (message) => message);
    if (exchange.isAbort(thrown)) return problem(CLIENT_CLOSED);
    if (isEnabled("error")) writeLine("error", "[api]", [`${method} ${path} threw`, thrown]);
    return problem(500);
  }

  function respond(exchange: Exchange, value: unknown, options?: ReplyOptions): unknown {
    if (value instanceof Response) return adoptResponse(value);
    if (value instanceof Reply) return respond(exchange, value.value, mergeOptions(value.options, options));
    if (isSentAsEvents(value)) {
      return respondWithEvents(value, exchange, options, {
        toJson: async (event) => serialize(validateResult ? await applyResultSchema(validateResult, event) : event),
        recover: (thrown) => recover(exchange, thrown),
      });
    }
    if (isThenable(value)) return value.then((late) => respond(exchange, late, options));
    const { request } = exchange;
    const output = validateResult ? applyResultSchema(validateResult, value) : value;
    return isThenable(output)
      ? output.then((late) => toResponse(request, late, options))
      : toResponse(request, output, options);
  }

  /** Runs the steps from `index` on, once `pending` has resolved. */
  async function resume(exchange: Exchange, index: number, pending: unknown): Promise<Response> {
    // A client that stalls in its body must still time out. Once the body has arrived, Bun waits for the response.
    const isBodiless = method === "GET" || !hasBody(exchange.request);
    running.count++;
    if (isBodiless) keepRenewing(exchange.request, exchange.server);
    try {
      let value = await pending;
      while (index < steps.length) {
        value = steps[index++]!(exchange, value as never);
        if (isThenable(value)) value = await value;
      }
      return value as Response;
    } catch (thrown) {
      return recover(exchange, thrown);
    } finally {
      running.count--;
      if (isBodiless) stopRenewing(exchange.request);
    }
  }

  return (request, server) => {
    const exchange = new Exchange(request, server as TimeoutSetter);
    let value: unknown;
    try {
      extendTimeout(request, exchange.server);
      for (let index = 0; index < steps.length; ) {
        value = steps[index++]!(exchange, value as never);
        if (isThenable(value)) return resume(exchange, index, value);
      }
      return value as Response;
    } catch (thrown) {
      return recover(exchange, thrown);
    }
  };
}
