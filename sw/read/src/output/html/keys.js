// What the keyboard and the mouse do.

const book = new Book();
const view = new View(book);

/** Saves the transcript of the file that is shown, and of any other that has changed. */
function save() {
  for (const input of new Set([book.page.input, ...book.unsaved])) {
    const { name, text } = book.transcript(input);
    const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
    make("a", { href, download: name }).click();
  }
  book.unsaved.clear();
}

/** @param {number} index */
function choose(index) {
  const reading = book.cell.readings[index];
  if (!reading) return;
  book.settle(reading.text);
  book.step(1);
}

/** @param {number} page */
const turnTo = (page) => book.go({ page, row: 0, column: 0 });

/** @type {Record<string, () => void>} */
const KEYS = {
  Enter: () => book.accept(),
  Tab: () => book.step(1),
  "Shift+Tab": () => book.step(-1),
  ArrowLeft: () => book.go({ column: book.at.column - 1 }),
  ArrowRight: () => book.go({ column: book.at.column + 1 }),
  ArrowUp: () => book.go({ row: book.at.row - 1 }),
  ArrowDown: () => book.go({ row: book.at.row + 1 }),
  Home: () => book.go({ column: book.row.cells.findIndex((cell) => cell.text !== " ") }),
  End: () => book.go({ column: book.row.cells.length }),
  PageUp: () => turnTo(book.at.page - 1),
  PageDown: () => turnTo(book.at.page + 1),
  Backspace: () => {
    if (book.at.column === 0) return;
    book.go({ column: book.at.column - 1 });
    book.settle(" ");
  },
  Delete: () => book.splice(1),
  Insert: () => book.splice(0, blankCell()),
  // For keyboards that have no Insert.
  "Ctrl+i": () => KEYS.Insert(),
  "Ctrl+Enter": () => {
    book.change((rows) => rows.splice(book.at.row + 1, 0, { cells: [] }));
    book.go({ row: book.at.row + 1, column: 0 });
  },
  "Ctrl+Delete": () => book.change((rows) => rows.splice(book.at.row, 1, ...(rows.length > 1 ? [] : [{ cells: [] }]))),
  "Ctrl+z": () => book.undo(),
  "Ctrl+s": save,
  Escape: () => part("save").focus(),
};

/** @param {KeyboardEvent} event */
function actionOf(event) {
  // Where Alt with a digit types a sign, as on a Mac, the sign is wanted.
  if (event.altKey) return !event.ctrlKey && /^[1-9]$/.test(event.key) ? () => choose(event.key - 1) : undefined;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  return KEYS[`${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.shiftKey ? "Shift+" : ""}${key}`];
}

/** @param {string} id @param {string} type @param {(event: any) => void} act */
function on(id, type, act) {
  part(id).addEventListener(type, (event) => {
    act(event);
    view.draw();
    part("keys").focus({ preventScroll: true });
  });
}

/** Text comes through an input element, so that dead keys and input methods work. @param {InputEvent} event */
function takeTyping(event) {
  if (event.isComposing) return;
  book.type(event.target.value);
  event.target.value = "";
}

part("keys").addEventListener("keydown", (event) => {
  const act = !event.isComposing && actionOf(event);
  if (!act) return;
  event.preventDefault();
  act();
  view.draw();
});
on("keys", "input", takeTyping);
on("keys", "compositionend", takeTyping);
on("text-pane", "click", (event) => book.go(view.placeInText(event)));
on("scan", "click", (event) => book.go(view.placeOnScan(event)));
on("choices", "click", (event) => choose(event.target.closest("button")?.value));
on("earlier", "click", KEYS.PageUp);
on("later", "click", KEYS.PageDown);
on("pages", "change", (event) => turnTo(event.target.selectedIndex));
on("threshold", "change", (event) => (book.threshold = event.target.value / 100));
on("save", "click", save);
addEventListener("resize", () => view.draw());
addEventListener("beforeunload", (event) => book.unsaved.size && event.preventDefault());

book.threshold = part("threshold").value / 100;
book.step(1, true);
view.draw();
part("keys").focus();
