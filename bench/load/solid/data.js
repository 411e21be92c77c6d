import { query } from "@solidjs/router";

export const get = query(async (path) => (await fetch(`/api/${path}`)).json(), "get");
