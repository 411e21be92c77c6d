// The `Vary` header, to which compression and CORS each add a name.

/** Adds `name` to the `Vary` header, and keeps the names that are there. */
export function addVary(headers: Headers, name: string): void {
  const names = headers.get("vary")?.toLowerCase().split(",") ?? [];
  if (!names.some((listed) => [name.toLowerCase(), "*"].includes(listed.trim()))) headers.append("vary", name);
}
