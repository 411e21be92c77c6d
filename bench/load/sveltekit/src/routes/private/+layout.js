import { error } from "@sveltejs/kit";

export async function load({ fetch }) {
  if (!(await (await fetch("/api/me")).json()).name) error(401);
}
