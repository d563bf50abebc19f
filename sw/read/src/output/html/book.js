// The pages, and every change to them. A page is rows of cells, typed over as on a typewriter.

/** @typedef {{text: string, confidence: number}} Reading */
/** @typedef {{text: string, readings: Reading[], centre?: number, rejected?: boolean, checked?: boolean}} Cell */
/** @typedef {{baseline?: number, cells: Cell[]}} Row */
/** @typedef {{page: number, row: number, column: number}} Place */

/** @returns {Cell} */
const blankCell = () => ({ text: " ", readings: [] });

/** @param {Element} element */
function loadPage(element) {
  const { lines, ...page } = JSON.parse(element.textContent);
  /** @type {Row[]} */
  const rows = Array.from({ length: (lines.at(-1)?.row ?? 0) + 1 }, () => ({ cells: [] }));
  for (const { row, baseline, glyphs } of lines) {
    const cells = Array.from({ length: glyphs.at(-1)[0] + 1 }, blankCell);
    for (const [column, centre, text, confidence, rejected, others] of glyphs) {
      cells[column] = { text, centre, rejected, readings: [{ text, confidence }, ...others] };
    }
    rows[row] = { baseline, cells };
  }
  return { ...page, rows, scan: element.nextElementSibling };
}

class Book {
  pages = Array.from(document.querySelectorAll("script.reading"), loadPage);
  /** @type {Place} */
  at = { page: 0, row: 0, column: 0 };
  threshold = 0;
  /** The inputs that have changed since their transcripts were saved. @type {Set<number>} */
  unsaved = new Set();
  /** @type {{at: Place, rows: Row[]}[]} */
  history = [];
  /** @type {Place | undefined} */
  afterTyping;

  get page() { return this.pages[this.at.page]; }
  /** @returns {Row} */
  get row() { return this.page.rows[this.at.row]; }
  /** @returns {Cell} */
  get cell() { return this.row.cells[this.at.column] ?? blankCell(); }

  /** @param {Cell} cell */
  isDoubtful(cell) {
    return !cell.checked && Boolean(cell.rejected || cell.readings[0]?.confidence < this.threshold);
  }

  /** @returns {Place[]} in reading order */
  doubts() {
    const places = [];
    this.pages.forEach(({ rows }, page) => rows.forEach(({ cells }, row) => cells.forEach((cell, column) => {
      if (this.isDoubtful(cell)) places.push({ page, row, column });
    })));
    return places;
  }

  /** @param {Partial<Place>} place */
  go(place) {
    const within = (value, count) => Math.max(0, Math.min(value, count - 1));
    const wanted = { ...this.at, ...place };
    const page = within(wanted.page, this.pages.length);
    const row = within(wanted.row, this.pages[page].rows.length);
    this.at = { page, row, column: Math.max(0, wanted.column) };
  }

  /** Goes to the next doubt that way, and round at the end. @param {1 | -1} direction */
  step(direction, includingHere = false) {
    const { page, row, column } = this.at;
    const ahead = (place) => direction * (place.page - page || place.row - row || place.column - column);
    const doubts = direction > 0 ? this.doubts() : this.doubts().reverse();
    this.go(doubts.find((place) => ahead(place) >= (includingHere ? 0 : 1)) ?? doubts[0]);
  }

  /** Rows are replaced and never altered, so that the history can share them. @param {(rows: Row[]) => void} edit */
  change(edit) {
    this.history.push({ at: this.at, rows: this.page.rows });
    this.page.rows = [...this.page.rows];
    edit(this.page.rows);
    this.unsaved.add(this.page.input);
    this.go({});
  }

  /** Puts `added` in the place of `count` cells at the cursor. @param {number} count @param {Cell[]} added */
  splice(count, ...added) {
    const cells = [...this.row.cells];
    while (cells.length < this.at.column) cells.push(blankCell());
    cells.splice(this.at.column, count, ...added);
    this.change((rows) => (rows[this.at.row] = { ...this.row, cells }));
  }

  /** @param {string} text */
  settle(text) {
    this.splice(1, { ...this.cell, text, checked: true });
  }

  /** @param {string} text */
  type(text) {
    for (const character of text.normalize()) {
      this.settle(character);
      this.go({ column: this.at.column + 1 });
    }
    this.afterTyping = this.at;
  }

  /** Straight after typing, the cell at the cursor has not been looked at, and so is not accepted. */
  accept() {
    if (this.at !== this.afterTyping && this.isDoubtful(this.cell)) this.settle(this.cell.text);
    this.step(1, true);
  }

  undo() {
    const earlier = this.history.pop();
    if (!earlier) return;
    this.at = earlier.at;
    this.page.rows = earlier.rows;
    this.unsaved.add(this.page.input);
  }

  /** A page that was not read is left empty, so that the others keep their numbers. @param {number} input */
  transcript(input) {
    const own = this.pages.filter((page) => page.input === input);
    const texts = Array(own[0].pagesInFile).fill("");
    for (const { number, rows } of own) {
      const text = rows.map(({ cells }) => cells.map((cell) => cell.text).join("").trimEnd()).join("\n").trimEnd();
      texts[number - 1] = text && text + "\n";
    }
    return { name: own[0].transcriptName, text: texts.join("\f") };
  }
}

