// One request to an endpoint: the argument of its checks and its handler, and the `signal` in that argument.

import type { TimeoutSetter } from "../http/timeouts.js";
import { readQuery } from "./input.js";

const EXCHANGE = Symbol("exchange");
/** Reading a request's URL or its signal costs as much as a small handler, so these two are made on first use. */
const LAZY_MEMBERS: (string | symbol)[] = ["query", "signal"];

/** The members that the steps of `handler.ts` fill in. What the checks return is added. */
class HandlerMembers {
  declare [EXCHANGE]: Exchange;
  declare params: object;
  declare body: unknown;
  declare form: unknown;
  declare request: Request;
  declare server: TimeoutSetter;

  constructor(exchange: Exchange) {
    this[EXCHANGE] = exchange;
    this.params = (exchange.request as { params?: object }).params ?? {};
    this.body = this.form = undefined;
    this.request = exchange.request;
    this.server = exchange.server;
  }

  get query(): unknown {
    const exchange = this[EXCHANGE];
    exchange.query ??= { value: readQuery(exchange.request) };
    return exchange.query.value;
  }

  set query(value: unknown) {
    this[EXCHANGE].query = { value };
  }

  get signal(): AbortSignal {
    return this[EXCHANGE].controller.signal;
  }
}

/** Makes the lazy members look like own properties, so that a spread or a rest pattern copies them. */
const AS_PLAIN_OBJECT: ProxyHandler<HandlerMembers> = {
  ownKeys: (members) => [...new Set([...Object.keys(members), ...LAZY_MEMBERS])],
  getOwnPropertyDescriptor: (members, name) =>
    LAZY_MEMBERS.includes(name)
      ? { value: Reflect.get(members, name), writable: true, enumerable: true, configurable: true }
      : Reflect.getOwnPropertyDescriptor(members, name),
};

export class Exchange {
  declare readonly request: Request;
  declare readonly server: TimeoutSetter;
  declare readonly members: HandlerMembers;
  /** What the checks and the handler receive: a view of `members`. */
  declare readonly argument: object;
  declare query: { value: unknown } | undefined;
  #controller: AbortController | undefined;

  constructor(request: Request, server: TimeoutSetter) {
    this.request = request;
    this.server = server;
    this.query = undefined;
    this.members = new HandlerMembers(this);
    this.argument = new Proxy(this.members, AS_PLAIN_OBJECT);
  }

  /** Aborts when the client leaves. An event stream also aborts it when the stream ends, for whatever reason. */
  get controller(): AbortController {
    if (this.#controller) return this.#controller;
    const controller = new AbortController();
    const { signal } = this.request;
    if (signal.aborted) controller.abort();
    else signal.addEventListener("abort", () => controller.abort());
    this.#controller = controller;
    return controller;
  }

  /** Whether `thrown` only reports that the request was aborted. */
  isAbort(thrown: unknown): boolean {
    const { name, cause } = (thrown ?? {}) as Error;
    return this.controller.signal.aborted && (name === "AbortError" || (cause as Error)?.name === "AbortError");
  }
}
