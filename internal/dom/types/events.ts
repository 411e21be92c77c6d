// The types of event props. Each event has three forms, such as `onkeydown`, `onKeyDown` and `on:keydown`.

type Listener<E, V> = (this: E, event: V & { currentTarget: E }) => unknown;
type Handler<E, V> =
  | Listener<E, V>
  | (AddEventListenerOptions & { handleEvent(event: V & { currentTarget: E }): unknown })
  | false
  | null
  | undefined;

/** The words that event names start with, so that `keydown` may also be written `onKeyDown`. */
type Word =
  | "animation"
  | "aux"
  | "before"
  | "can"
  | "composition"
  | "context"
  | "cue"
  | "dbl"
  | "drag"
  | "duration"
  | "focus"
  | "form"
  | "fullscreen"
  | "got"
  | "key"
  | "loaded"
  | "load"
  | "lost"
  | "mouse"
  | "play"
  | "pointer"
  | "rate"
  | "scroll"
  | "selection"
  | "select"
  | "slot"
  | "time"
  | "touch"
  | "transition"
  | "volume";

/** The capitalized forms of an event name, such as `Keydown` and `KeyDown` for `keydown`. */
type Camel<Name extends string, W extends string = Word> =
  | Capitalize<Name>
  | (W extends unknown
      ? Name extends `${W}${infer Rest}`
        ? Rest extends "" | "ing" | `ed${string}` | `ion${string}`
          ? never
          : `${Capitalize<W>}${Camel<Rest>}`
        : never
      : never);

/** Events that older versions of TypeScript lack, or type less precisely. */
interface NewerEvents {
  auxclick: PointerEvent;
  beforematch: Event;
  beforetoggle: ToggleEvent;
  click: PointerEvent;
  command: Event;
  contextlost: Event;
  contextmenu: PointerEvent;
  contextrestored: Event;
  enterpictureinpicture: PictureInPictureEvent;
  input: InputEvent;
  leavepictureinpicture: PictureInPictureEvent;
  pointerrawupdate: Event;
  toggle: ToggleEvent;
}

type EventTypes = Omit<HTMLVideoElementEventMap, keyof NewerEvents> & NewerEvents;
/** Maps every event prop name to its event type. It is not generic, so the compiler computes it once for all tags. */
type EventsByProp = { [K in keyof EventTypes as `on${K | Camel<K>}` | `on:${K}`]: EventTypes[K] };

/** The event props of an element of type `E`. */
export type Events<E> = { [K in keyof EventsByProp]?: Handler<E, EventsByProp[K]> };
