// The types of `infiniteResource`, and of the options of `optimistic`.

import { infiniteResource, optimistic, signal } from "signalbox";
import { typeOf } from "./support.js";

declare function fetchPosts(tag: string, cursor?: number): Promise<{ items: { code: string }[]; next: number | null }>;

const posts = infiniteResource(
  signal<string | null>("a"),
  (tag, { cursor }) => {
    typeOf([tag, cursor] as const).is<readonly [string, number]>(true);
    return fetchPosts(tag, cursor);
  },
  { cursor: 0, key: (post) => post.code },
);
typeOf(posts.data.get()).is<{ code: string }[]>(true);
typeOf(infiniteResource((_, { cursor }) => fetchPosts("a", cursor)).data.get()).is<{ code: string }[]>(true);
// @ts-expect-error: `next` is a number
infiniteResource(() => fetchPosts("a"), { cursor: "" });
// @ts-expect-error: a page is not a bare array
infiniteResource(async () => [1]);

optimistic(
  posts.data,
  (all) => all,
  () => {},
  { refetch: false, key: (post) => post.code },
);
optimistic(
  signal({ page: { rows: [{ code: 1 }] }, title: "" }),
  (all) => all,
  () => {},
  { key: (row) => row.code },
);
optimistic(
  posts.data,
  (all) => all,
  () => {},
  // @ts-expect-error: no such member
  { key: (post) => post.id },
);
