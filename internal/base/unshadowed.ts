// A form exposes each of its controls as a property, which hides any DOM member of the same name. With
// `<input name="contains">`, `form.contains` is that input and no longer a method.

// The form itself is not the target, because an engine checks the result of a trap against the target's own property.
// That would be a lookup by name among the controls, which takes linear time after each change to the form.
const PROTOTYPE_MEMBERS: ProxyHandler<{ form: object }> = {
  get({ form }, name) {
    const member: unknown = Reflect.get(Object.getPrototypeOf(form), name, form);
    return typeof member === "function" ? member.bind(form) : member;
  },
  set: ({ form }, name, value) => Reflect.set(Object.getPrototypeOf(form), name, value, form),
};

/**
 * Returns `node` unchanged, unless it is a form. For a form, returns a proxy that exposes the DOM's own members even if
 * a control shadows them. Use the result only to access a member, as in `unshadowed(node).contains(other)`, because the
 * proxy is not the node itself.
 */
export function unshadowed<T extends object | null | undefined>(node: T): T {
  // Unlike `instanceof`, `Symbol.toStringTag` also identifies a form from another frame.
  const isForm = (node as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === "HTMLFormElement";
  return isForm ? (new Proxy({ form: node! }, PROTOTYPE_MEMBERS) as T) : node;
}
