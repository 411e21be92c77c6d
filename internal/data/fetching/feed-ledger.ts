// What a feed has fetched for one input, and how the app's writes have changed the list since.
//
// A cursor may be an offset. Deleting a row on the server then moves every later row up, and the next page would skip
// a row. So after a removal, the next fetch starts some pages back, and leaves out the rows that it knows.

import { equal } from "../equal.js";
import { byContents, byValue, type ItemKey, idKeyOf, matchIndexes } from "../identity.js";

/** One fetched page. */
export interface FetchedPage {
  cursor: unknown;
  items: readonly unknown[];
}

export class FeedLedger {
  readonly #key: ItemKey | undefined;
  /** The cursor and the length of each loaded page. */
  readonly pages: { cursor: unknown; length: number }[] = [];
  /** The cursor of the next page. */
  next: unknown;
  /** The IDs of all the fetched rows, including those that the app has removed. A row is shown only once. */
  readonly #fetchedIds = new Set<string>();
  /** The IDs of the rows that the server is taken to have had when the last page was fetched. */
  readonly #expectedIds = new Set<string>();
  readonly #rowsWithoutId: unknown[] = [];
  /** The list that the last page was added to, if the app had never changed it. Such a list needs no comparing. */
  #untouched: readonly unknown[] | undefined;

  constructor(firstCursor: unknown, key: ItemKey | undefined) {
    this.next = firstCursor;
    this.#key = key;
  }

  /** Counts the rows that the app has removed from, and added to, the fetched rows in order to get `items`. */
  compare(items: readonly unknown[]): { removed: number; added: number } {
    if (items === this.#untouched) return { removed: 0, added: 0 };
    const ids = items.map((item) => idKeyOf(item, this.#key));
    const kept = new Set(ids.filter((id) => id && this.#expectedIds.has(id))).size;
    const keptWithoutId = Math.min(this.#rowsWithoutId.length, ids.filter((id) => !id).length);
    const removed = this.#expectedIds.size - kept + this.#rowsWithoutId.length - keptWithoutId;
    return { removed, added: ids.filter((id) => !id || !this.#fetchedIds.has(id)).length - keptWithoutId };
  }

  /** Whether the last of `items` is a row that no page has had. */
  endsWithOwnRow(items: readonly unknown[]): boolean {
    const id = idKeyOf(items.at(-1), this.#key);
    return id ? !this.#fetchedIds.has(id) : !equal(items.at(-1), this.#rowsWithoutId.at(-1));
  }

  /**
   * Returns the index of the page to start from, so that no row is skipped after `removed` rows have gone. Returns
   * `undefined` if the list must be fetched whole, because rows with no ID could not be recognized.
   */
  rewind(removed: number): number | undefined {
    let index = this.pages.length;
    for (let rows = 0; rows < removed && index; ) rows += this.pages[--index]!.length;
    return removed && this.#rowsWithoutId.length ? undefined : index;
  }

  /**
   * Records `pages`, the first of which has the index `start`. `items` is the list as it is now. Returns a function that
   * adds the new rows to the end of that list, or of a version of that list.
   */
  add(items: readonly unknown[], start: number, pages: FetchedPage[]): (list: readonly unknown[]) => unknown[] {
    const untouched = this.pages.length ? this.#untouched : items;
    const countWithoutId = this.#rowsWithoutId.length;
    if (items !== untouched) {
      const present = new Set(items.flatMap((item) => idKeyOf(item, this.#key) ?? []));
      // Starting some pages back has made up for the removed rows.
      if (start < this.pages.length) this.#expectedIds.clear();
      // The cursors from now on count the app's own rows too.
      for (const id of present) this.#expectedIds.add(id);
    }
    this.pages.length = start;
    const rows = pages.flatMap((page) => this.#addPage(page));
    this.#untouched = undefined;
    return (list) => {
      if (list !== untouched) return list.concat(this.#withoutOwnRows(rows, list, countWithoutId));
      this.#untouched = list.concat(rows);
      return this.#untouched as unknown[];
    };
  }

  /** Returns the rows of the page that no earlier page has. */
  #addPage({ cursor, items }: FetchedPage): unknown[] {
    const ids = items.map((item) => idKeyOf(item, this.#key));
    const rows = items.filter((_, index) => !this.#fetchedIds.has(ids[index]!));
    for (const [index, id] of ids.entries()) {
      if (!id) this.#rowsWithoutId.push(items[index]);
      else if (!this.#fetchedIds.has(id)) for (const set of [this.#fetchedIds, this.#expectedIds]) set.add(id);
    }
    this.pages.push({ cursor, length: items.length });
    return rows;
  }

  /** Leaves out of `rows` those that the app has itself added to `list`, which had `count` fetched rows with no ID. */
  #withoutOwnRows(rows: unknown[], list: readonly unknown[], count: number): unknown[] {
    const ids = list.map((item) => idKeyOf(item, this.#key));
    const withoutId = list.filter((_, index) => !ids[index]);
    const sources = matchIndexes(this.#rowsWithoutId.slice(0, count), withoutId, [byValue, byContents]);
    const ownRows = withoutId.length > count ? withoutId.filter((_, index) => sources[index] === undefined) : [];
    const [matches, present] = [matchIndexes(ownRows, rows, [byValue, byContents]), new Set(ids.filter(Boolean))];
    return rows.filter((row, index) => matches[index] === undefined && !present.has(idKeyOf(row, this.#key)));
  }
}
