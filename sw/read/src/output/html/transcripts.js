// Saves and opens transcripts. `transcript/names.rs` and `transcript/files.rs` read what this writes.

/** With less than this in common with a page, text is another page's. */
const LEAST_LIKENESS = 0.4;

/** Whether the rows have the figures of a like receipt or form. The limits are those of `transcript/checks.rs`. @param {Row[]} rows */
function hasOtherFigures(rows) {
  const sure = rows.flat().filter(({ readings }) => readings[0]?.[1] >= 0.99);
  const pairs = sure.map(({ readings, text }) => readings[0][0] + text).filter((pair) => /^\d\d$/.test(pair));
  const changes = pairs.filter(([read, typed]) => read !== typed);
  return new Set(changes).size >= 8 && changes.length > 0.08 * pairs.length;
}

/** @param {Book} book @param {number} input */
const pagesOf = (book, input) => book.pages.filter((page) => page.input === input);

/** A part of a file is named by its pages, so that it replaces no other part. @param {Page[]} pages */
function transcriptName(pages) {
  const numbers = pages.map((page) => page.number);
  const firsts = numbers.filter((number) => !numbers.includes(number - 1));
  const lasts = numbers.filter((number) => !numbers.includes(number + 1));
  const spans = firsts.map((first, span) => (first === lasts[span] ? first : `${first}-${lasts[span]}`));
  // A file system takes no very long name.
  const range = pages.length < pages[0].pagesInFile ? `.pages-${spans.join("+").slice(0, 60)}` : "";
  return `${pages[0].stem}${range}.gt.txt`;
}

/** A page that is not here is left empty, so that the others keep their numbers. One that was cleared has blank lines.
 * @param {Page[]} pages of one file @returns {string} the download's name */
function download(pages) {
  const texts = Array(pages[0].pagesInFile).fill("");
  for (const { number, rows } of pages) texts[number - 1] = `${textOf(rows) || "\n"}\n`;
  const href = URL.createObjectURL(new Blob([texts.join("\f")], { type: "text/plain;charset=utf-8" }));
  const name = transcriptName(pages);
  make("a", { href, download: name }).click();
  for (const page of pages.filter(({ isDownloaded }) => !isDownloaded)) {
    page.isDownloaded = true;
    keep(page);
  }
  return name;
}

/** Puts a transcript into the file that it is named after, or else the one that is shown.
 * @param {Book} book @param {string} name @param {string} text @returns {string} what happened */
function openTranscript(book, name, text) {
  const stem = name.replace(/(\.pages-[\d+-]+)?\.gt[\d ()-]*\.txt$/i, "");
  const pages = pagesOf(book, (book.pages.find((page) => page.stem === stem) ?? book.page).input);
  const { file, pagesInFile } = pages[0];
  const refusal = (cause) => `${name} was not opened: ${cause}.`;
  const asRead = pages.map((page) => textOf(page.rowsAsRead)).join("");
  if (text.includes("\0") || (text.includes("\ufffd") && !asRead.includes("\ufffd"))) {
    return refusal("it is not UTF-8 text, but `glyphwalk read --transcript` takes any encoding");
  }
  const body = text.replace(/\r?\n$/, "");
  const texts = pagesInFile > 1 ? body.split("\f") : [body];
  if (texts.length === pagesInFile + 1 && !texts.at(-1).trim()) texts.pop();
  if (texts.length !== pagesInFile) return refusal(`${file} has ${pagesInFile} pages, and the transcript ${texts.length}`);
  const changes = new Map();
  for (const page of pages.filter(({ number }) => texts[number - 1])) {
    const { rows, likeness } = retyped(page.rows, lettersOf(texts[page.number - 1].trimEnd()));
    if (likeness < LEAST_LIKENESS || hasOtherFigures(rows)) return refusal(`it is not of ${file}, page ${page.number}`);
    changes.set(page, rows);
  }
  if (!changes.size) return refusal("it has no text for the pages that are here");
  book.replace(changes);
  return `${name} was opened.`;
}
