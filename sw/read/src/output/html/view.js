// Draws the book. What was read reaches the document only as text, never as markup.

/** @param {string} id */
const part = (id) => document.getElementById(id);

/** @param {string} tag @param {object} properties @param {...(Node | string)} children */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} tag */
const makeSvg = (tag) => document.createElementNS(part("scan").namespaceURI, tag);

/** @param {Element} element @param {object} attributes */
function withAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

class View {
  /** What each row's element was made from, so that only what changed is drawn again. */
  drawn = new WeakMap();
  /** @type {Map<Page, SVGImageElement>} */
  pictures = new Map();

  /** @param {Book} book */
  constructor(book) {
    this.book = book;
  }

  /** The file's name comes before its folder, for which there may be no room. @param {Page} page */
  list({ file, number, pagesInFile }) {
    const [, folder, name] = file.match(/^(?:(.*)[/\\])?(.*)$/s);
    const label = `${name}${pagesInFile > 1 ? `, page ${number} of ${pagesInFile}` : ""}${folder ? ` — ${folder}` : ""}`;
    part("pages").append(make("option", {}, label));
  }

  /** @param {string[]} faults */
  listLeftOut(faults) {
    part("left-out").replaceChildren(...faults.map((fault) => make("li", {}, `Left out: ${fault}`)));
  }

  /** @param {string} news */
  tell(news) {
    part("news").textContent = news;
  }

  draw() {
    if (this.page !== this.book.page) this.drawScan();
    this.drawHeader();
    this.drawText();
    this.drawMarks();
    this.drawCursor();
    this.drawChoices();
  }

  drawHeader() {
    const { book } = this;
    const counts = book.pages.map((_, page) => book.doubtsOn(page).length);
    const elsewhere = counts.length > 1 ? ` on this page, ${counts.reduce((all, count) => all + count)} in all` : "";
    // A page cannot learn whether a download was allowed, so it never says that one has been saved.
    const isLost = book.pages.some((page) => !page.isKept);
    const state = isLost ? " · not saved: this browser cannot keep the corrections, so check that the download arrives"
      : book.pages.some((page) => !page.isDownloaded) ? " · kept in this browser, not saved to a file"
      : book.pages.some((page) => page.rows !== page.rowsAsRead) ? " · kept in this browser"
      : "";
    part("tally").textContent = `${counts[book.at.page]} to check${elsewhere}${state}`;
    part("tally").classList.toggle("alarm", isLost);
    part("make-room").hidden = !isLost;
    part("pages").selectedIndex = book.at.page;
    part("earlier").disabled = book.at.page === 0;
    part("later").disabled = book.at.page === book.pages.length - 1;
    part("revert").disabled = book.page.rows === book.page.rowsAsRead;
    part("save-all").hidden = book.pages[0].input === book.pages.at(-1).input;
  }

  /** @param {Page} page @returns {SVGImageElement} */
  pictureOf(page) {
    const [width, height] = page.scanSize;
    const attributes = () => ({ id: "picture", href: page.scan.textContent, width, height, transform: `matrix(${page.scanMatrix})` });
    return this.pictures.get(page) ?? withAttributes(makeSvg("image"), attributes());
  }

  drawScan() {
    const page = (this.page = this.book.page);
    part("scan").setAttribute("viewBox", `0 0 ${page.size.join(" ")}`);
    part("picture").replaceWith(this.pictureOf(page));
    // A large scan is slow to decode, so those of the next page and the last are made ready.
    clearTimeout(this.preparing);
    this.preparing = setTimeout(() => {
      const near = this.book.pages.filter((_, number) => Math.abs(number - this.book.at.page) <= 1);
      this.pictures = new Map(near.map((own) => [own, this.pictureOf(own)]));
      this.pictures.forEach((picture) => picture.decode().catch(() => {}));
    }, 200);
    part("text").style.setProperty("--columns", Math.max(40, ...page.rows.map((row) => row.length + 1)));
    part("text").replaceChildren();
    part("pages").title = page.file;
    part("warnings").replaceChildren(...page.warnings.map((warning) => make("li", {}, `Warning: ${warning}`)));
  }

  /** @param {Cell} cell */
  kind(cell) {
    if (this.book.isDoubtful(cell)) return cell.rejected ? "doubt reject" : "doubt";
    return cell.corrected || cell.text !== (cell.readings[0]?.[0] ?? " ") ? "mended" : "";
  }

  drawText() {
    const { page, threshold, selection } = this.book;
    const shown = part("text").children;
    page.rows.forEach((cells, row) => {
      const isSelected = selection && selection[0].row <= row && row <= selection[1].row;
      const [from, to] = !isSelected ? [0, 0] : selection.map((end, side) => (end.row === row ? end.column : side * cells.length));
      const look = `${threshold} ${from} ${to}`;
      if (this.drawn.get(shown[row])?.cells === cells && this.drawn.get(shown[row]).look === look) return;
      const span = (cell, column) => make("span", { className: from <= column && column < to ? "selected" : this.kind(cell) }, cell.text);
      const element = make("div", {}, ...cells.map(span));
      this.drawn.set(element, { cells, look });
      if (shown[row]) shown[row].replaceWith(element);
      else part("text").append(element);
    });
    while (shown.length > page.rows.length) shown[page.rows.length].remove();
  }

  drawMarks() {
    const { page, at } = this.book;
    const marks = this.book.doubtsOn(at.page).map(({ row, column }) => {
      const cell = page.rows[row][column];
      return withAttributes(makeSvg("rect"), { ...cell.box, class: this.kind(cell) });
    });
    part("marks").replaceChildren(...marks);
  }

  drawCursor() {
    const { row, column } = this.book.at;
    const line = part("text").children[row];
    while (line.children.length <= column) line.append(make("span", {}, " "));
    this.cursor?.classList.remove("here");
    this.cursor = line.children[column];
    this.cursor.classList.add("here");
    this.cursor.scrollIntoView({ block: "nearest", inline: "nearest" });

    const box = boxOf(this.book.page, row, column) ?? { x: 0, y: 0, width: 0, height: 0 };
    withAttributes(part("spot"), box);
    const height = 2.6 * box.height;
    const width = (height * part("loupe").clientWidth) / part("loupe").clientHeight;
    const corner = [box.x + (box.width - width) / 2, box.y + (box.height - height) / 2];
    part("loupe").setAttribute("viewBox", [...corner, width, height].join(" "));
  }

  /** Brings the scan's line level with the text's. */
  levelScan() {
    part("scan-pane").scrollTop += part("spot").getBoundingClientRect().top - this.cursor.getBoundingClientRect().top;
  }

  drawChoices() {
    const { cell } = this.book;
    part("choices").replaceChildren(...cell.readings.map(([text, confidence], index) => {
      const className = text === cell.text ? "taken" : "";
      const shown = make("b", {}, text === " " ? "␣" : text);
      // The trees did not decide a reject, however much its context favours one guess.
      const note = cell.rejected ? "guess" : cell.corrected ? ["corrected", "as read"][index] : `${Math.floor(100 * confidence)}%`;
      return make("button", { className, value: index }, shown, `${note} `, make("kbd", {}, `Alt+${index + 1}`));
    }));
  }

  /** The cell under a point of the text, or with `edge` the nearest start of one. @param {MouseEvent} event */
  placeInText({ clientX, clientY }, edge = false) {
    const lines = part("text").children;
    const first = lines[0].getBoundingClientRect();
    const row = Math.max(0, Math.min(Math.floor((clientY - first.top) / first.height), lines.length - 1));
    // A letter from another font may be wider than the rest, so each is measured.
    const boxes = Array.from(lines[row].children, (cell) => cell.getBoundingClientRect());
    const column = boxes.findIndex((box) => clientX < box.right - (edge ? box.width / 2 : 0));
    const beyond = Math.floor((clientX - (boxes.at(-1)?.right ?? first.left)) / this.cursor.getBoundingClientRect().width);
    return { row, column: column >= 0 ? column : boxes.length + Math.max(0, beyond) };
  }

  /** The cell under a click on the scan, or on its enlargement. @param {MouseEvent} event */
  placeOnScan({ clientX, clientY, currentTarget }) {
    return placeAt(this.book.page, new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM().inverse()));
  }
}
