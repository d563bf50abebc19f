// Keeps each page's corrections in the browser, so that they outlast a reload.

const KEY_PREFIX = "glyphwalk:1:";

/** @param {Page} page */
const keyOf = ({ scanChecksum, number, file }) => `${KEY_PREFIX}${scanChecksum}:${number}:${file}`;

/** A row that is as it was read is its number, and so is such a cell. @param {Page} page */
function keep(page) {
  const packCell = (cell) => (cell.checked ? [cell.text, cell.id] : (cell.id ?? null));
  const packRow = (row) => (page.rowsAsRead.includes(row) ? page.rowsAsRead.indexOf(row) : row.map(packCell));
  const { readingChecksum, isDownloaded, rows } = page;
  const entry = JSON.stringify({ readingChecksum, isDownloaded, text: textOf(rows), rows: rows.map(packRow) });
  page.isKept = succeeds(() => localStorage.setItem(keyOf(page), entry));
}

/** Forgets the downloaded pages of other documents. Only the user knows that the downloads arrived, so only the user calls this.
 * @param {Page[]} pages which stay */
function makeRoom(pages) {
  const own = new Set(pages.map(keyOf));
  succeeds(() => {
    for (const key of Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX) && !own.has(key))) {
      if (JSON.parse(localStorage.getItem(key)).isDownloaded) localStorage.removeItem(key);
    }
  });
  pages.filter((page) => !page.isKept).forEach(keep);
}

/** @param {Page} page @returns {boolean} whether the browser had corrections for it */
function restore(page) {
  let entry;
  if (!succeeds(() => (entry = JSON.parse(localStorage.getItem(keyOf(page))))) || !entry) return false;
  const unpackCell = (cell) => (Array.isArray(cell) ? settled(page.glyphs[cell[1]] ?? BLANK, cell[0]) : (page.glyphs[cell] ?? BLANK));
  if (entry.readingChecksum === page.readingChecksum) {
    page.rows = entry.rows.map((row) => (Array.isArray(row) ? row.map(unpackCell) : page.rowsAsRead[row]));
  } else if (entry.isDownloaded) {
    // The scan was read again, perhaps with a later transcript than this.
    return false;
  } else {
    page.rows = retyped(page.rowsAsRead, lettersOf(entry.text)).rows;
  }
  page.isDownloaded = entry.isDownloaded;
  return true;
}

/** A browser's storage may be full, or turned off. @param {() => void} act */
function succeeds(act) {
  try {
    act();
    return true;
  } catch {
    return false;
  }
}
