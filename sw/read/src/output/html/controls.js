// What the keyboard and the mouse do.

const book = new Book(keep);
const view = new View(book);
const keys = part("keys");
const allPagesLoaded = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));

/** The document calls this as each page arrives. @param {Element} scan */
function addPage(scan) {
  const page = new Page(scan);
  book.pages.push(page);
  view.list(page);
  if (restore(page)) view.tell("The corrections that this browser kept are back.");
  if (book.pages.length > 1) return view.drawHeader();
  book.step(1, true);
  show();
  keys.focus();
  // For the benchmark.
  requestAnimationFrame(() => performance.mark("shown"));
}

/** The text area holds what a copy should take, and typing replaces it. */
function show({ levelScan = true } = {}) {
  view.draw();
  if (levelScan) view.levelScan();
  keys.value = book.selectedText;
  keys.setSelectionRange(0, keys.value.length);
}

/** @param {(page: Page) => boolean} isWanted */
function save(isWanted) {
  const inputs = new Set([book.page, ...book.pages.filter(isWanted)].map((page) => page.input));
  const names = Array.from(inputs, (input) => download(pagesOf(book, input)));
  view.tell(`The browser was asked to download ${names.join(", ")}.`);
}

/** @param {File[]} files */
async function openFiles(files) {
  await allPagesLoaded;
  const news = [];
  for (const file of files.sort((one, other) => one.lastModified - other.lastModified)) {
    news.push(openTranscript(book, file.name, await file.text()));
  }
  view.tell(news.join(" "));
  show();
}

/** @param {number} index */
function choose(index) {
  if (!book.cell.readings[index]) return;
  book.settle(book.cell.readings[index][0]);
  book.step(1);
}

/** Puts the next reading in the glyph's place, and stays there. @param {1 | -1} direction */
function cycle(direction) {
  const { readings, text } = book.cell;
  if (readings.length) book.settle(readings.at((readings.findIndex(([own]) => own === text) + direction) % readings.length)[0]);
}

/** @param {Partial<Place>} start @param {Partial<Place>} end */
function select(start, end) {
  book.go(start);
  book.go(end, true);
}

function selectWord() {
  const { row, at } = book;
  const isBlank = (cell) => cell.text === " ";
  if (isBlank(book.cell)) return;
  const end = [...row, BLANK].findIndex((cell, column) => column > at.column && isBlank(cell));
  select({ column: row.findLastIndex((cell, column) => column < at.column && isBlank(cell)) + 1 }, { column: end });
}

/** @param {number} page */
const turnTo = (page) => book.pages[page] && book.go({ page, row: 0, column: 0 });
/** @param {() => void} otherwise */
const removeSelection = (otherwise) => (book.selection ? book.replaceSelection([[]]) : otherwise());

/** With Shift, these select. @type {Record<string, () => Partial<Place>>} */
const MOVES = {
  ArrowLeft: () => ({ column: book.at.column - 1 }),
  ArrowRight: () => ({ column: book.at.column + 1 }),
  ArrowUp: () => ({ row: book.at.row - 1 }),
  ArrowDown: () => ({ row: book.at.row + 1 }),
  Home: () => ({ column: book.row.findIndex((cell) => cell.text !== " ") }),
  End: () => ({ column: book.row.length }),
};

/** These work wherever the focus is. @type {Record<string, () => void>} */
const COMMANDS = {
  "Ctrl+s": () => save((page) => !page.isDownloaded),
  "Ctrl+o": () => part("file").click(),
  "Ctrl+z": () => book.undo(),
  "Ctrl+Shift+z": () => book.redo(),
  "Ctrl+y": () => book.redo(),
};

/** @type {Record<string, () => void>} */
const TEXT_KEYS = {
  ...Object.fromEntries(Object.entries(MOVES).flatMap(([key, move]) => [
    [key, () => book.go(move())],
    [`Shift+${key}`, () => book.go(move(), true)],
  ])),
  ...Object.fromEntries([1, 2, 3, 4].map((digit) => [`Alt+${digit}`, () => choose(digit - 1)])),
  F2: () => cycle(1),
  "Shift+F2": () => cycle(-1),
  Enter: () => book.accept(),
  Tab: () => book.step(1),
  "Shift+Tab": () => book.step(-1),
  PageUp: () => turnTo(book.at.page - 1),
  PageDown: () => turnTo(book.at.page + 1),
  Backspace: () => removeSelection(() => {
    const [column, { typing }] = [book.at.column - 1, book];
    if (column < 0) return;
    if (typing === "in") book.spliceCells(column, 1, [], { column });
    else book.settle(" ", column);
    if (typing === "in") book.typing = typing;
  }),
  Delete: () => removeSelection(() => book.spliceCells(book.at.column, 1, [])),
  Insert: () => book.spliceCells(book.at.column, 0, [BLANK]),
  // For keyboards that have no Insert.
  "Ctrl+i": () => TEXT_KEYS.Insert(),
  "Ctrl+Enter": () => book.spliceRows(book.at.row + 1, 0, [[]], { row: book.at.row + 1, column: 0 }),
  "Ctrl+Delete": () => book.spliceRows(book.at.row, 1, []),
  "Ctrl+a": () => select({ row: 0, column: 0 }, { row: Infinity, column: book.page.rows.at(-1).length }),
  Escape: () => part("save").focus(),
};

/** @param {KeyboardEvent} event */
function nameOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }) {
  // Shortcuts go by the key's place where the layout's letters are not Latin.
  const letter = /^[^\0-\x7f]$/u.test(key) && code.startsWith("Key") ? code.slice(3) : key;
  const held = `${ctrlKey || metaKey ? "Ctrl+" : ""}${altKey ? "Alt+" : ""}${shiftKey ? "Shift+" : ""}`;
  return held + (letter.length === 1 ? letter.toLowerCase() : letter);
}

addEventListener("keydown", (event) => {
  const name = nameOf(event);
  const act = COMMANDS[name] ?? (event.target === keys ? TEXT_KEYS[name] : undefined);
  if (event.isComposing) return;
  // A key that has no meaning here, such as Ctrl+Left, may have moved the text area's selection.
  if (!act) return keys.setSelectionRange(0, keys.value.length);
  event.preventDefault();
  // A key that is held must not settle glyphs that nobody has seen, or download again.
  if (event.repeat && /^(Enter|Alt\+\d|Ctrl\+s)$/.test(name)) return;
  act();
  show();
});

/** Text comes through a text area, so that dead keys, input methods and the clipboard work. @param {InputEvent} event */
function takeTyping({ isComposing, inputType }) {
  if (isComposing) return;
  if (inputType === "deleteByCut") TEXT_KEYS.Delete();
  else if (!/^(delete|history|insertLineBreak|insertCompositionText)/.test(inputType)) book.type(keys.value);
  show();
}
keys.addEventListener("input", takeTyping);
keys.addEventListener("compositionend", ({ data }) => {
  book.type(data);
  show();
});
// The text area's own history is of letters that have gone into the page already.
keys.addEventListener("beforeinput", (event) => {
  if (!event.inputType.startsWith("history")) return;
  event.preventDefault();
  if (event.inputType === "historyUndo") book.undo();
  else book.redo();
  show();
});

/** Afterwards the text has the keys again. @param {string} id @param {string} type @param {(event: any) => void} act */
function on(id, type, act, options = {}) {
  part(id).addEventListener(type, (event) => {
    act(event);
    keys.focus({ preventScroll: true });
    show(options);
  });
}

/** The second click of a double one would land on whatever the first has put there. @param {(event: any) => void} act */
const once = (act) => (event) => event.detail < 2 && act(event);

/** @type {MouseEvent | undefined} */
let dragStart;
on("text", "mousedown", (event) => {
  event.preventDefault();
  if (event.button) return;
  book.go(view.placeInText(event, event.shiftKey), event.shiftKey);
  if (event.detail > 1) selectWord();
  else if (!event.shiftKey) dragStart = event;
});
addEventListener("mousemove", (event) => {
  if (!event.buttons) dragStart = undefined;
  // A click is seldom quite still.
  if (!dragStart || (!book.selection && Math.hypot(event.x - dragStart.x, event.y - dragStart.y) < 6)) return;
  if (!book.anchor) book.go(view.placeInText(dragStart, true));
  book.go(view.placeInText(event, true), true);
  show();
});
addEventListener("mouseup", () => (dragStart = undefined));
on("scan", "click", (event) => book.go(view.placeOnScan(event)), { levelScan: false });
on("loupe", "click", once((event) => book.go(view.placeOnScan(event))));
on("choices", "click", once((event) => choose(event.target.closest("button")?.value)));
on("earlier", "click", TEXT_KEYS.PageUp);
on("later", "click", TEXT_KEYS.PageDown);
on("pages", "change", (event) => turnTo(event.target.selectedIndex));
on("threshold", "change", (event) => (book.threshold = event.target.value / 100));
on("revert", "click", once(() => book.replace(new Map([[book.page, book.page.rowsAsRead]]))));
on("make-room", "click", once(() => makeRoom(book.pages)));
on("open", "click", once(COMMANDS["Ctrl+o"]));
on("save", "click", once(COMMANDS["Ctrl+s"]));
on("save-all", "click", once(() => save(() => true)));
on("file", "change", ({ target }) => {
  openFiles([...target.files]);
  target.value = "";
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openFiles([...event.dataTransfer.files]);
});
// The same page may be open twice. Undoing would then take back the other window's work.
addEventListener("storage", ({ key }) => {
  const page = book.pages.find((own) => keyOf(own) === key);
  if (!page || !restore(page)) return;
  Object.assign(book, { past: [], future: [] }).go({});
  show();
});
addEventListener("resize", () => book.page && show());
addEventListener("beforeunload", (event) => book.pages.some((page) => !page.isKept || !page.isDownloaded) && event.preventDefault());

book.threshold = part("threshold").value / 100;
