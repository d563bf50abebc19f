// Where cells lie on the scan.

/** A glyph's ink, with a margin and the height of its line.
 * @param {number[]} ink @param {number} baseline @param {number} height @returns {Box} */
function boxAbout([left, top, right, bottom], baseline, height) {
  const margin = 0.08 * height;
  const [y, foot] = [Math.min(top, baseline - height) - 2 * margin, Math.max(bottom, baseline + 2 * margin) + 2 * margin];
  return { x: left - margin, y, width: right - left + 2 * margin, height: foot - y };
}

/** A cell that has no ink is placed by those that have.
 * @param {Page} page @param {number} row @param {number} column @returns {Box | undefined} */
function boxOf(page, row, column) {
  const { rows, pitch } = page;
  const cells = rows[row];
  if (cells[column]?.box) return cells[column].box;
  const before = cells.findLastIndex((cell, at) => cell.box && at < column);
  const after = cells.findIndex((cell, at) => cell.box && at > column);
  const [left, right] = [cells[before]?.box, cells[after]?.box];
  if (left && right) {
    const width = (right.x - left.x - left.width) / (after - before - 1);
    return { ...left, x: left.x + left.width + (column - before - 1) * width, width: Math.max(width, pitch / 4) };
  }
  if (left) return { ...left, x: left.x + left.width + (column - before - 1) * pitch, width: pitch };
  if (right) return { ...right, x: right.x - (after - column) * pitch, width: pitch };
  const inked = [...rows.keys()].filter((other) => rows[other].some((cell) => cell.box));
  const nearest = inked.sort((one, other) => Math.abs(one - row) - Math.abs(other - row))[0];
  const box = nearest === undefined ? undefined : boxOf(page, nearest, column);
  return box && { ...box, y: box.y + (row - nearest) * box.height };
}

/** The cell that is nearest to a point of the scan. Of those that hold it, the one with ink.
 * @param {Page} page @param {DOMPoint} point @returns {Partial<Place>} */
function placeAt(page, { x, y }) {
  let [place, least] = [{}, Infinity];
  page.rows.forEach((cells, row) => cells.forEach((cell, column) => {
    const box = cell.box ?? (cells.some((other) => other.box) ? boxOf(page, row, column) : undefined);
    if (!box) return;
    const [across, down] = [Math.abs(box.x + box.width / 2 - x), Math.abs(box.y + box.height / 2 - y)];
    const outside = Math.hypot(Math.max(0, across - box.width / 2), 4 * Math.max(0, down - box.height / 2));
    const distance = outside + (cell.box ? 0 : 1) + (across + down) / 1000;
    if (distance < least) [place, least] = [{ row, column }, distance];
  }));
  return place;
}
