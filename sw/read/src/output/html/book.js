// The pages, and every change to them. A page is rows of cells, typed over as on a typewriter.

/** @typedef {{page: number, row: number, column: number}} Place */
/** Some pages' rows, with the cursor as it is in this version and in the other. @typedef {{pages: Map<Page, Row[]>, at: Place, otherAt: Place}} Version */

class Page {
  /** Whether its transcript has been downloaded since it last changed. */
  isDownloaded = true;
  /** Whether the browser's storage has it as it is. */
  isKept = true;

  /** @param {Element} scan which follows the element of the reading */
  constructor(scan) {
    const { lines, ...facts } = JSON.parse(scan.previousElementSibling.textContent);
    Object.assign(this, facts, { scan });
    /** The glyphs as they were read. A cell's `id` is its place here. @type {Cell[]} */
    this.glyphs = [];
    /** @type {Row[]} */
    this.rowsAsRead = Array((lines.at(-1)?.row ?? 0) + 1).fill([]);
    for (const { row, baseline, height, glyphs } of lines) {
      const cells = (this.rowsAsRead[row] = padded([], glyphs.at(-1)[0] + 1));
      for (const [column, ink, rejected, corrected, readings] of glyphs) {
        const box = boxAbout(ink, baseline, height);
        this.glyphs.push((cells[column] = { text: readings[0][0], readings, id: this.glyphs.length, box, rejected, corrected }));
      }
    }
    this.rows = this.rowsAsRead;
  }
}

/** Negative if `one` comes first. @param {Place} one @param {Place} other */
const order = (one, other) => one.page - other.page || one.row - other.row || one.column - other.column;

class Book {
  /** @type {Page[]} */
  pages = [];
  /** @type {Place} */
  at = { page: 0, row: 0, column: 0 };
  /** The other end of the selection. @type {Place | undefined} */
  anchor;
  threshold = 0;
  /** @type {Version[]} */
  past = [];
  /** @type {Version[]} */
  future = [];
  /** Set while the cursor has moved by typing alone. What replaces a selection goes in, and not over what follows.
   * @type {"over" | "in" | undefined} */
  typing;
  #doubts = new WeakMap();

  /** @param {(page: Page) => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  get page() { return this.pages[this.at.page]; }
  /** @returns {Row} */
  get row() { return this.page.rows[this.at.row]; }
  /** @returns {Cell} */
  get cell() { return this.row[this.at.column] ?? BLANK; }
  /** Its start, and the place after its end. @returns {[Place, Place] | undefined} */
  get selection() { return this.anchor && order(this.anchor, this.at) ? [this.anchor, this.at].sort(order) : undefined; }

  get selectedText() {
    const [start, end] = this.selection ?? [this.at, { ...this.at, column: this.at.column + 1 }];
    return this.#between(start, end).map((row) => lettersIn(row).join("")).join("\n");
  }

  /** @param {Place} start @param {Place} end @returns {Row[]} */
  #between(start, end) {
    const rows = this.page.rows.slice(start.row, end.row + 1);
    rows.push(rows.pop().slice(0, end.column));
    rows.unshift(rows.shift().slice(start.column));
    return rows;
  }

  /** @param {Cell} cell */
  isDoubtful(cell) {
    return !cell.checked && Boolean(cell.rejected || cell.readings[0]?.[1] < this.threshold);
  }

  /** @param {number} page @returns {Place[]} in reading order */
  doubtsOn(page) {
    const { rows } = this.pages[page];
    if (this.#doubts.get(rows)?.threshold !== this.threshold) {
      const places = [];
      rows.forEach((cells, row) => cells.forEach((cell, column) => this.isDoubtful(cell) && places.push({ page, row, column })));
      this.#doubts.set(rows, { threshold: this.threshold, places });
    }
    return this.#doubts.get(rows).places;
  }

  /** @param {Partial<Place>} place @param {boolean} selecting */
  go(place, selecting = false) {
    const within = (value, count) => Math.max(0, Math.min(value, count - 1));
    const wanted = { ...this.at, ...place };
    const page = within(wanted.page, this.pages.length);
    this.anchor = selecting ? (this.anchor ?? this.at) : undefined;
    this.at = { page, row: within(wanted.row, this.pages[page].rows.length), column: Math.max(0, wanted.column) };
    this.typing = undefined;
  }

  /** Goes to the next doubt that way, and round at the end. @param {1 | -1} direction */
  step(direction, includingHere = false) {
    const doubts = this.pages.flatMap((_, page) => this.doubtsOn(page));
    if (direction < 0) doubts.reverse();
    this.go(doubts.find((place) => direction * order(place, this.at) >= (includingHere ? 0 : 1)) ?? doubts[0]);
  }

  /** One step of the history. @param {Map<Page, Row[]>} pages @param {Partial<Place>} place */
  replace(pages, place = {}) {
    this.past.push(this.#swap({ pages, at: { ...this.at, ...place }, otherAt: this.at }));
    this.future = [];
  }

  undo() { if (this.past.length) this.future.push(this.#swap(this.past.pop())); }
  redo() { if (this.future.length) this.past.push(this.#swap(this.future.pop())); }

  /** @param {Version} version @returns {Version} the one that it replaced */
  #swap({ pages, at, otherAt }) {
    const before = { at: otherAt, otherAt: at, pages: new Map([...pages.keys()].map((page) => [page, page.rows])) };
    for (const [page, rows] of pages) {
      Object.assign(page, { rows: rows.length ? rows : [[]], isDownloaded: false });
      this.onChange(page);
    }
    this.go(at);
    return before;
  }

  /** @param {number} start @param {number} count @param {Row[]} added @param {Partial<Place>} [place] */
  spliceRows(start, count, added, place) {
    this.replace(new Map([[this.page, this.page.rows.toSpliced(start, count, ...added)]]), place);
  }

  /** @param {number} column @param {number} count @param {Cell[]} added @param {Partial<Place>} [place] */
  spliceCells(column, count, added, place) {
    this.spliceRows(this.at.row, 1, [padded(this.row, column).toSpliced(column, count, ...added)], place);
  }

  /** @param {string} text */
  settle(text, column = this.at.column, place = { column }) {
    this.spliceCells(column, 1, [settled(this.row[column] ?? BLANK, text)], place);
  }

  /** Typed or pasted. Its first line goes over the cells at the cursor, and the others are new rows. @param {string} text */
  type(text) {
    const [lines, { row, column }] = [lettersOf(text), this.at];
    if (!lines.flat().length) return;
    if (this.selection) return this.replaceSelection(lines);
    if (lines.length > 1 && !lines.at(-1).length) lines.pop();
    const typing = this.typing ?? "over";
    if (/^\p{M}+$/u.test(text)) {
      const accented = this.typing ? column - 1 : column;
      this.settle(((this.row[accented] ?? BLANK).text + text).normalize(), accented, { column: accented + 1 });
    } else {
      const over = typing === "over" ? this.row.slice(column, column + lines[0].length) : [];
      const [first, ...added] = lines.map((letters, line) => letters.map((letter, at) => settled((!line && over[at]) || BLANK, letter)));
      const end = { row: row + added.length, column: added.at(-1)?.length ?? column + first.length };
      this.spliceRows(row, 1, [padded(this.row, column).toSpliced(column, over.length, ...first), ...added], end);
    }
    this.typing = typing;
  }

  /** @param {string[][]} lines */
  replaceSelection(lines) {
    const [start, end] = this.selection;
    const rows = this.#between(start, end);
    const before = padded(this.page.rows[start.row], start.column).slice(0, start.column);
    const after = this.page.rows[end.row].slice(end.column);
    const added = retyped(rows, lines).rows.map((row, line) => padded(row, lines[line].length).slice(0, lines[line].length));
    added[0] = [...before, ...added[0]];
    const place = { row: start.row + added.length - 1, column: added.at(-1).length };
    added.push([...added.pop(), ...after]);
    this.spliceRows(start.row, rows.length, added, place);
    this.typing = "in";
  }

  /** Straight after typing, the cell at the cursor has not been looked at, and so is not accepted. */
  accept() {
    if (!this.typing && this.isDoubtful(this.cell)) this.settle(this.cell.text);
    this.step(1, true);
  }
}
