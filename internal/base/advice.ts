// Longer wording for the "expected …" part of `invalidArgument` errors, used only in development.
//
// Each key is the short wording, which is all that a production bundle contains. A key of the form "caller: short
// wording" applies only to the errors of that function.

export const ADVICE: Record<string, string> = {
  "a binding":
    "bind:value, bind:checked or bind:group on a control, bind:files on a file input, or bind:open on details or dialog",
  "a child": "text, a node, an array, a signal or a function as a child; for data, use list()",
  "a tag or a component": "a tag name or a component; check its import",
  "a pattern": 'a pattern such as "/users/:id"',
  "a valid pattern": "a pattern whose segments are text, :name, :name?, (group) or a final *, with no #",
  "one history": "the one history that all routers on the page share",
  "a table": "a table of patterns and views",
  "a default export": "a view as the default export of a lazy module",
  "a path": 'a path such as "/users/7"',
  "an element": "an element, or a selector that matches one on the page",
  "patch: a plain object": "a plain object, so use set()",
  "when: a function": "a function that returns the branch: () => <p />",
};
