// The event props of an element, in each spelling.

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

type Camel<Name extends string, W extends string = Word> =
  | Capitalize<Name>
  | (W extends unknown
      ? Name extends `${W}${infer Rest}`
        ? Rest extends "" | "ing" | `ed${string}` | `ion${string}`
          ? never
          : `${Capitalize<W>}${Camel<Rest>}`
        : never
      : never);

/** Events that older versions of TypeScript lack, or know less about. */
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
/** Every spelling of every event, worked out once for all tags. */
type EventsByProp = { [K in keyof EventTypes as `on${K | Camel<K>}` | `on:${K}`]: EventTypes[K] };

export type Events<E> = { [K in keyof EventsByProp]?: Handler<E, EventsByProp[K]> };
