import { afterEach, beforeEach, expect, jest, test } from "bun:test";
import { debounce, defer, throttle } from "signalbox/timing";

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** Calls the paced function with each of `times`, at that time. Returns "argument@time" for each call that got through. */
function play(pace, times) {
  const calls = [];
  let now = 0;
  const paced = pace((value) => calls.push(`${value}@${now}`));
  for (; now < 100; jest.advanceTimersByTime(1)) {
    if (times.includes(now)) expect(paced(now)).toBeUndefined();
    now++;
  }
  return calls.join(" ");
}

test("debounce makes the last call of a burst once it is quiet", () => {
  expect(play((fn) => debounce(fn, 10), [0, 5, 12, 40])).toBe("12@22 40@50");
});

test("with leading, it makes the first too, and a lone call once", () => {
  expect(play((fn) => debounce(fn, 10, { leading: true }), [0, 5, 12, 40])).toBe("0@0 12@22 40@40");
});

test("throttle calls at once, then at most every interval, ending with the last arguments", () => {
  expect(play((fn) => throttle(fn, 10), [0, 3, 6, 11, 50])).toBe("0@0 6@10 11@20 50@50");
});

test.each([debounce, throttle])("%p keeps this, flushes and cancels", (pace) => {
  const object = {
    seen: [],
    add: pace(function (value) {
      this.seen.push(value);
    }, 10),
  };
  for (const value of [1, 2]) object.add(value);
  object.add.flush();
  object.add.flush();
  object.add(3);
  object.add.cancel();
  jest.advanceTimersByTime(100);
  expect(object.seen).toEqual(pace === debounce ? [2] : [1, 2]);
});

test.each([-1, Number.NaN, "5", undefined, 2 ** 31])("%p is a bad ms", (ms) => {
  for (const pace of [debounce, throttle]) expect(() => pace(() => {}, ms)).toThrow(RangeError);
});

test("defer runs in the next task, and returns the result or the error", async () => {
  let ran = false;
  const result = defer(() => (ran = "done"));
  await Promise.resolve();
  expect(ran).toBe(false);
  const failure = defer(() => JSON.parse("{"));
  jest.advanceTimersByTime(1);
  expect((await Promise.allSettled([result, failure])).map(({ value, reason }) => value ?? reason.name)).toEqual([
    "done",
    "SyntaxError",
  ]);
});
