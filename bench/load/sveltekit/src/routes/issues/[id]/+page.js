export const load = async ({ fetch, params }) => ({ issue: await (await fetch(`/api/issues/${params.id}`)).json() });
