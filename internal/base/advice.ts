// The long form of what an error expected, for development. A production bundle has only the short one, which is the key
// here, alone or after the name of the function.

export const ADVICE: Record<string, string> = {
  "a binding": "bind:value, bind:checked or bind:group on a control, or bind:open on details or dialog",
  "a child": "text, a node, an array, a signal or a function as a child; for data, use list()",
  "a tag or a component": "a tag name or a component; check its import",
  "an element": "an element, or a selector that matches one on the page",
  "patch: a plain object": "a plain object, so use set()",
  "when: a function": "a function that gives the branch: () => <p />",
};
