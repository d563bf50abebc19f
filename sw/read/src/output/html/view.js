// Draws the book. What was read reaches the document only as text, never as markup.

/** @param {string} id */
const part = (id) => document.getElementById(id);

/** @param {string} tag @param {object} properties @param {...(Node | string)} children */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {Element} element @param {object} attributes */
function withAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

class View {
  /** What each row's element was made from, so that only what changed is drawn again. */
  drawn = new WeakMap();

  /** @param {Book} book */
  constructor(book) {
    this.book = book;
    for (const { file, number, pagesInFile } of book.pages) {
      part("pages").append(make("option", {}, pagesInFile > 1 ? `${file}, page ${number} of ${pagesInFile}` : file));
    }
  }

  draw() {
    const { book } = this;
    if (this.page !== book.page) this.drawScan();
    this.drawText();
    this.drawMarks();
    this.drawCursor();
    this.drawChoices();
    const doubts = book.doubts();
    const here = doubts.filter((place) => place.page === book.at.page).length;
    const elsewhere = book.pages.length > 1 ? ` on this page, ${doubts.length} in all` : "";
    part("tally").textContent = `${here} to check${elsewhere}${book.unsaved.size ? " · not saved" : ""}`;
  }

  drawScan() {
    const { page, pages, at } = this.book;
    this.page = page;
    const [width, height] = page.scanSize;
    part("scan").setAttribute("viewBox", `0 0 ${page.size.join(" ")}`);
    withAttributes(part("picture"), { href: page.scan.textContent, width, height, transform: `matrix(${page.scanMatrix})` });
    part("text").style.setProperty("--columns", Math.max(40, ...page.rows.map((row) => row.cells.length + 1)));
    part("pages").selectedIndex = at.page;
    part("earlier").disabled = at.page === 0;
    part("later").disabled = at.page === pages.length - 1;
  }

  /** @param {Cell} cell */
  kind(cell) {
    if (this.book.isDoubtful(cell)) return cell.rejected ? "doubt reject" : "doubt";
    return cell.text === (cell.readings[0]?.text ?? " ") ? "" : "mended";
  }

  drawText() {
    const { page, threshold } = this.book;
    const elements = page.rows.map((row) => {
      if (this.drawn.get(row)?.threshold !== threshold) {
        const cells = row.cells.map((cell) => make("span", { className: this.kind(cell) }, cell.text));
        this.drawn.set(row, { threshold, element: make("div", {}, ...cells) });
      }
      return this.drawn.get(row).element;
    });
    const shown = part("text").children;
    elements.forEach((element, row) => {
      if (shown[row] !== element) part("text").insertBefore(element, shown[row] ?? null);
      if (shown[row + 1] && !elements.includes(shown[row + 1])) shown[row + 1].remove();
    });
    while (shown.length > elements.length) shown[elements.length].remove();
  }

  /** A cell's box on the scan. A blank one is placed by the nearest glyph. @param {number} row @param {number} column */
  box(row, column) {
    const { rows, pitch } = this.book.page;
    const nearest = (items, from, isKnown) => {
      const known = [...items.keys()].filter((index) => isKnown(items[index]));
      return known.reduce((best, index) => (Math.abs(index - from) < Math.abs(best - from) ? index : best), known[0]);
    };
    const isPlaced = (cell) => cell.centre !== undefined;
    const line = rows[row].cells.some(isPlaced) ? row : nearest(rows, row, ({ cells }) => cells.some(isPlaced));
    if (line === undefined) return undefined;
    const { cells, baseline } = rows[line];
    const glyph = nearest(cells, column, isPlaced);
    const x = cells[glyph].centre + (column - glyph - 0.5) * pitch;
    return { x, y: baseline + (1.67 * (row - line) - 1.4) * pitch, width: pitch, height: 1.85 * pitch };
  }

  drawMarks() {
    const marks = this.book.page.rows.flatMap(({ cells }, row) => cells.flatMap((cell, column) => {
      if (!this.book.isDoubtful(cell)) return [];
      const mark = document.createElementNS(part("scan").namespaceURI, "rect");
      return withAttributes(mark, { ...this.box(row, column), class: this.kind(cell) });
    }));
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

    const box = this.box(row, column) ?? { x: 0, y: 0, width: 0, height: 0 };
    withAttributes(part("spot"), box);
    const height = 2.6 * box.height;
    const width = (height * part("loupe").clientWidth) / part("loupe").clientHeight;
    const corner = [box.x + (box.width - width) / 2, box.y + (box.height - height) / 2];
    part("loupe").setAttribute("viewBox", [...corner, width, height].join(" "));
    // The scan's line is brought level with the text's.
    part("scan-pane").scrollTop += part("spot").getBoundingClientRect().top - this.cursor.getBoundingClientRect().top;
  }

  drawChoices() {
    const { cell } = this.book;
    part("choices").replaceChildren(...cell.readings.map(({ text, confidence }, index) => {
      const className = text === cell.text ? "taken" : "";
      const shown = make("b", {}, text === " " ? "␣" : text);
      return make("button", { className, value: index }, shown, `${Math.floor(100 * confidence)}% `, make("kbd", {}, `Alt+${index + 1}`));
    }));
  }

  /** The row and column under a click on the text. @param {MouseEvent} event */
  placeInText({ clientX, clientY }) {
    const first = part("text").firstElementChild.getBoundingClientRect();
    const columnWidth = this.cursor.getBoundingClientRect().width;
    return { row: Math.floor((clientY - first.top) / first.height), column: Math.floor((clientX - first.left) / columnWidth) };
  }

  /** The row and column under a click on the scan. @param {MouseEvent} event */
  placeOnScan({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(part("scan").getScreenCTM().inverse());
    const boxes = this.book.page.rows.map((_, row) => this.box(row, 0));
    if (!boxes[0]) return {};
    const distances = boxes.map((box) => Math.abs(box.y + box.height / 2 - y));
    const row = distances.indexOf(Math.min(...distances));
    return { row, column: Math.floor((x - boxes[row].x) / boxes[row].width) };
  }
}

