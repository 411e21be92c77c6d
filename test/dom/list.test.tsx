import { expect, spyOn, test } from "bun:test";
import fc from "fast-check";
import { list, mount, onCleanup, signal, when } from "signalbox";
import { captured, holds } from "../support/helpers.js";

const same = (item) => item;

test("a key keeps its nodes while its item and index follow", () => {
  const items = signal([
    { id: 1, name: "a" },
    { id: 2, name: "b" },
  ]);
  const view = (
    <ul>
      {list(
        items,
        ({ id }) => id,
        (item$, index$) => (
          <li>
            {index$}
            {() => item$.get().name}
          </li>
        ),
      )}
    </ul>
  );
  const [first, second] = view.children;
  items.set([
    { id: 2, name: "B" },
    { id: 1, name: "A" },
  ]);
  expect([view.textContent, view.children[0] === second, view.children[1] === first]).toEqual(["0B1A", true, true]);
});

test("without keys, a row is rebuilt only when the value at its index changes", () => {
  const items = signal(["a", "b", Number.NaN]);
  const built = [];
  const view = <p>{list(items, (item, index) => built.push(item) && `${index}${item}`)}</p>;
  items.set(["a", "x", Number.NaN, "b"]);
  expect([view.textContent, built.slice(3)]).toEqual(["0a1x2NaN3b", ["x", "b"]]);
});

test("a removed row ends before its effects could see that it is gone", () => {
  const names = signal({ a: "Ada", b: "Bo" });
  const view = (
    <p>
      {list(
        () => Object.keys(names.get()),
        same,
        (id$) => () => names.get()[id$.get()].toUpperCase(),
      )}
    </p>
  );
  names.set({ b: "Bo" });
  expect(view.textContent).toBe("BO");
});

test("duplicate keys are all shown, with one warning", () => {
  using warnings = captured("warn");
  const items = signal([7]);
  const view = <p>{list(items, same, same)}</p>;
  items.set([7, 8, 7]);
  items.set([8, 8, 7, 7]);
  expect([view.textContent, warnings.lines]).toEqual([
    "8877",
    ["list(): two items have the key 7; keys must be unique"],
  ]);
});

test("a row that throws leaves the others right, and is tried again", () => {
  const items = signal([1]);
  let broken = true;
  const view = <p>{list(items, same, (item$) => (broken && item$.get() === 2 ? JSON.parse("{") : item$))}</p>;
  expect(() => items.set([3, 2, 1])).toThrow(SyntaxError);
  expect(view.textContent).toBe("31");
  broken = false;
  items.set([1, 2, 3]);
  expect(view.textContent).toBe("123");
});

test("takes any iterable or nothing, and names what is neither", () => {
  const items = signal(undefined);
  const view = (
    <p>
      {list(items, same)}
      {list(new Set([3]), same)}
    </p>
  );
  items.set([1, 2]);
  expect(() => items.set({ rows: [] })).toThrow("list(): got Object; expected an array");
  expect(view.textContent).toBe("123");
});

test.each([true, false])("agrees with a plain array, for rows of none, one and several nodes (keyed: %p)", (keyed) => {
  using _ = captured("warn");
  const arrays = fc.array(fc.tuple(fc.array(fc.nat(11), { maxLength: 12 }), fc.boolean()), { maxLength: 8 });
  holds(
    fc.property(arrays, fc.boolean(), (steps, alone) => {
      const [items, wide] = [signal([]), signal(false)];
      let alive = 0;
      const shapes = [
        [() => null, () => ""],
        [(id) => <li>{id}</li>, (id) => `<li>${id}</li>`],
        [
          (id) => (
            <>
              <dt>{id}</dt>
              <dd />
            </>
          ),
          (id) => `<dt>${id}</dt><dd></dd>`,
        ],
        [(id) => when(wide, () => [id, <hr />]), (id) => (wide.get() ? `${id}<hr>` : "")],
      ];
      const row = (id) => {
        alive++;
        onCleanup(() => alive--);
        return shapes[id % 4][0](id);
      };
      const edge = alone ? "" : "|";
      const view = <div />;
      const end = mount(view, () => [
        edge,
        keyed ? list(items, same, (id$) => row(id$.get())) : list(items, row),
        edge,
      ]);
      for (const [ids, isWide] of steps) {
        const before = new Map([...view.querySelectorAll("li")].map((node) => [node.textContent, node]));
        const unique = [items.get(), ids].every((all) => new Set(all).size === all.length);
        items.set(ids);
        wide.set(isWide);
        expect(view.innerHTML).toBe(edge + ids.map((id) => shapes[id % 4][1](id)).join("") + edge);
        expect(alive).toBe(ids.length);
        for (const node of view.querySelectorAll("li"))
          if (keyed && unique) expect((before.get(node.textContent) ?? node) === node).toBe(true);
      }
      end();
      expect([alive, view.childNodes.length]).toEqual([0, 0]);
    }),
  );
});

test("makes the fewest moves", () => {
  const ids = [...Array(9).keys()];
  holds(
    fc.property(fc.shuffledSubarray(ids), (order) => {
      const items = signal(ids);
      const view = (
        <ul>
          {list(items, same, (id$) => (
            <li>{id$}</li>
          ))}
        </ul>
      );
      const inserts = spyOn(view, "insertBefore");
      items.set(order);
      const rising = [];
      for (const id of order) rising.push(1 + Math.max(0, ...rising.filter((_, index) => order[index] < id)));
      expect([view.textContent, inserts.mock.calls.length]).toEqual([
        order.join(""),
        order.length - Math.max(0, ...rising),
      ]);
    }),
  );
});
