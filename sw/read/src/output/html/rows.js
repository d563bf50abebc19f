// Rows of cells, and how text becomes them. Rows and cells are never altered, so that the history can share them.

/** @typedef {[text: string, confidence: number]} Reading */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {{text: string, readings: Reading[], id?: number, box?: Box, rejected?: boolean, corrected?: boolean, checked?: boolean}} Cell */
/** @typedef {Cell[]} Row */

/** @type {Cell} */
const BLANK = { text: " ", readings: [] };
const TAB_STOP = 8;
const segmenter = new Intl.Segmenter();

/** The lines of some text, with a letter and its accents in each column. @param {string} text @returns {string[][]} */
function lettersOf(text) {
  return text.normalize().split(/\r\n|[\n\r\v\f\x85\u2028\u2029]/).map((line) => {
    const letters = [];
    for (const { segment } of segmenter.segment(line.replace(/(?![\t\u200c\u200d])[\p{Cc}\p{Cf}]/gu, ""))) {
      if (segment === "\t") letters.push(..." ".repeat(TAB_STOP - (letters.length % TAB_STOP)));
      else letters.push(segment.trim() || " ");
    }
    return letters;
  });
}

/** @param {Row} row */
const lettersIn = (row) => row.map((cell) => cell.text);
/** @param {Row[]} rows */
const textOf = (rows) => rows.map((row) => lettersIn(row).join("").trimEnd()).join("\n").trimEnd();
/** @param {Row} row @param {number} length @returns {Row} */
const padded = (row, length) => [...row, ...Array(Math.max(0, length - row.length)).fill(BLANK)];
/** @param {Cell} cell @param {string} text @returns {Cell} */
const settled = (cell, text) => ({ ...cell, text, checked: true });

/** For each of `count` new items, the old one that it stands for, if any: the matching in order that gains most.
 * @param {number} count @param {number} oldCount @param {(index: number, old: number) => number} gain */
function matchInOrder(count, oldCount, gain) {
  const best = Array.from({ length: count + 1 }, () => new Float64Array(oldCount + 1));
  for (let index = count - 1; index >= 0; index--) {
    for (let old = oldCount - 1; old >= 0; old--) {
      best[index][old] = Math.max(best[index + 1][old], best[index][old + 1], best[index + 1][old + 1] + gain(index, old));
    }
  }
  /** @type {(number | undefined)[]} */
  const matches = Array(count).fill(undefined);
  for (let index = 0, old = 0; index < count && old < oldCount; ) {
    if (best[index][old] === best[index + 1][old + 1] + gain(index, old)) matches[index++] = old++;
    else if (best[index][old] === best[index][old + 1]) old++;
    else index++;
  }
  return matches;
}

/** A row with other letters, each of which keeps the place on the scan of the one that it replaces.
 * @param {Row} row @param {string[]} letters @returns {Row} */
function retypedRow(row, letters) {
  if (textOf([row]) === letters.join("").trimEnd()) return row;
  const gain = (index, old) => (letters[index] === row[old].text ? 3 : letters[index] === " " || row[old].text === " " ? -1 : 1);
  return matchInOrder(letters.length, row.length, gain).map((old, index) => {
    const cell = row[old] ?? BLANK;
    return cell.text === letters[index] ? cell : settled(cell, letters[index]);
  });
}

/** Rows with other lines, and the share of the shorter text that the two have in common.
 * @param {Row[]} rows @param {string[][]} lines */
function retyped(rows, lines) {
  const triplesOf = (letters) => {
    const text = ` ${letters.join("").trim().replace(/ +/g, " ").toUpperCase()} `;
    return new Set(Array.from({ length: text.length - 2 }, (_, at) => text.slice(at, at + 3)));
  };
  const [triples, oldTriples] = [lines.map(triplesOf), rows.map((row) => triplesOf(lettersIn(row)))];
  const shared = triples.map((own) => oldTriples.map((old) => [...own].filter((triple) => old.has(triple)).length));
  // Lines with nothing in common still pair up, unless just one of them is blank.
  const gain = (index, old) => shared[index][old] + (!triples[index].size === !oldTriples[old].size ? 0.5 : -1);
  const matches = matchInOrder(lines.length, rows.length, gain);
  const sum = (counts) => counts.reduce((all, count) => all + count, 0);
  const shorter = Math.min(...[triples, oldTriples].map((sets) => sum(sets.map((set) => set.size))));
  return {
    rows: matches.map((old, index) => retypedRow(rows[old] ?? [], lines[index])),
    likeness: shorter ? sum(matches.map((old, index) => shared[index][old] ?? 0)) / shorter : 1,
  };
}
