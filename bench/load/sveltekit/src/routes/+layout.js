export const ssr = false;
export const load = async ({ fetch }) => ({ team: await (await fetch("/api/team")).json() });
