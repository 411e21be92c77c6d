// Checked by tsc, never run.

import {
  animateExit,
  computed,
  type Form,
  form,
  type Live,
  optimistic,
  type ReadonlySignal,
  read,
  type Signal,
  type StandardSchema,
  signal,
} from "signalbox";
import { typeOf } from "./support.js";

declare const schema: StandardSchema<{ title: string; due: Date }>;

const card = form({
  initial: { title: "", at: { city: "" }, items: [{ count: 1 }], due: new Date(), files: [] as File[] },
  validate: schema,
  submit: async (values) => typeOf(values).is<{ title: string; due: Date }>(true),
});
const title = card.field("title");
typeOf(card.field("at.city").get()).is<string>(true);
typeOf(card.field(`items.${1 as number}.count`).get()).is<number>(true);
typeOf(card.field("due").get()).is<Date>(true);
// @ts-expect-error: no such field
card.field("at.town");
// @ts-expect-error: a Date has no fields
card.field("due.getTime");
// @ts-expect-error: the count is a number
card.field("items.0.count").set("1");

export const view = (
  <form onsubmit={card.submit} onreset={card.reset} ref={animateExit}>
    <input bind:value={title} {...title.props} /> {title.error}
    <input type="file" bind:files={card.field("files")} />
    <select bind:value={title} {...title.props} />
  </form>
);

const plain = form({
  initial: { name: "" },
  validate: ({ name }) => ({ name: !name && "No name" }),
  submit: async (values) => [typeOf(values).is<{ name: string }>(true)].length,
});
plain.submit().then((result) => result?.toFixed());

const cents = signal(0);
const euros = computed(() => cents.get() / 100, { set: (value) => cents.set(value * 100) });
typeOf(euros).is<Signal<number>>(true);
typeOf(computed(() => 1, { name: "one" })).is<ReadonlySignal<number>>(true);
declare const error: Live<string | undefined>;
typeOf(read(error)).is<string | undefined>(true);
typeOf(
  optimistic(
    cents,
    (count) => count + 1,
    async () => "saved",
  ),
).is<Promise<string>>(true);
optimistic(
  // @ts-expect-error: it cannot be written
  cents.map(Number),
  (count) => count,
  async () => {},
);

const order = form({
  initial: {
    title: "",
    tags: [""],
    grid: [[0]],
    items: [{ count: 1, notes: [""] }],
    extra: undefined as Date[] | undefined,
  },
  submit() {},
});
const items = order.array("items");
items.list((row) => {
  const count = row.field("count");
  typeOf(count.get()).is<number>(true);
  // @ts-expect-error: no such field
  row.field("price");
  // @ts-expect-error: not an array
  row.array("count");
  return [
    <input type="number" bind:value={count} {...count.props} />,
    <button type="button" onclick={row.remove} />,
    row.array("notes").list((note) => typeOf(note.field().get()).is<string>(true)),
    row.index,
  ];
});
order.array("grid").list((row) => row.array().list((cell) => typeOf(cell.field().get()).is<number>(true)));
order.array("items.0.notes").push("a");
order.array("extra").push(new Date());
// @ts-expect-error: not an array
order.array("title");
// @ts-expect-error: an item has a count
items.push({ notes: [] });
order.reset(order.values, { keepDirty: true });
typeOf(order.validating.get()).is<boolean>(true);

export const annotated: Form<typeof order.values> = order;
