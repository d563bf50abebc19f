// Keeps each page's corrections in the browser, so that they outlast a reload.

const KEY_PREFIX = "glyphwalk:1:";

/** @param {Page} page */
const keyOf = ({ scanChecksum, number, file }) => `${KEY_PREFIX}${scanChecksum}:${number}:${file}`;

/** A row that is as it was read is its number, and so is such a cell. @param {Page} page */
function keep(page) {
  const packCell = (cell) => (cell.checked ? [cell.text, cell.id] : (cell.id ?? null));
  const packRow = (row) => (page.rowsAsRead.includes(row) ? page.rowsAsRead.indexOf(row) : row.map(packCell));
  const { readingChecksum, isDownloaded, rows } = page;
  const entry = JSON.stringify({ readingChecksum, isDownloaded, time: Date.now(), text: textOf(rows), rows: rows.map(packRow) });
  do {
    page.isKept = succeeds(() => localStorage.setItem(keyOf(page), entry));
  } while (!page.isKept && succeeds(dropOldestDownloaded));
}

/** Makes room in a full storage. It throws if every page there is still to be downloaded. */
function dropOldestDownloaded() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
  const entries = keys.map((key) => ({ key, ...JSON.parse(localStorage.getItem(key)) }));
  const oldest = entries.filter((entry) => entry.isDownloaded).reduce((one, other) => (one.time < other.time ? one : other));
  localStorage.removeItem(oldest.key);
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
