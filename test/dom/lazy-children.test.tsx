// A computed that is created under an effect which reads nothing, and that first runs later.

import { expect, test } from "bun:test";
import { computed, effect, list, onCleanup, resource, scope, signal } from "signalbox";
import { tick } from "../support/helpers.js";

test.each([
  ["a function child", (Card) => <div>{() => <Card />}</div>],
  ["a function child beside text", (Card) => <div>a {() => <Card />}</div>],
  ["a function prop", (Card) => <div title={() => Card()} />],
  ["an effect", (Card) => effect(Card)],
  ["an effect in an effect", (Card) => effect(() => void effect(Card))],
  ["a row of a constant list", (Card) => list([1], Card)],
])("a resource that a computed under %s creates later loads, and ends with the scope", async (_, place) => {
  const [id, log] = [signal(1), []];
  let user;
  const Card = () => {
    user = computed(() => onCleanup(() => log.push("disposed")) ?? resource(id, async (id) => log.push(id) && id));
  };
  const dispose = scope(() => place(Card));
  user.get();
  await tick();
  expect([user.get().data.get(), log]).toEqual([1, [1]]);
  dispose();
  id.set(2);
  expect(log).toEqual([1, "disposed"]);
});
