// Where the cells of a pasted block go in a grid.

const LEAST_HEADINGS = 2;

/** Returns a heading or a name in the form in which two of them are compared. */
function simplified(text) {
  return text.toLowerCase().replace(/[\s_-]+/g, "");
}

/** Returns the place of the column that has this heading, or -1. A number is never taken for a heading. */
function columnNamed(text, columns) {
  if (!Number.isNaN(Number(text))) return -1;
  return columns.findIndex(({ heading, aliases }) => [heading, ...aliases].some((name) => simplified(name) === simplified(text)));
}

/** Returns the column for each heading of the block, or null if its first row is not one of headings. */
function columnsByHeading([firstRow], columns) {
  const places = firstRow.map((text) => columnNamed(text, columns));
  // Of two columns with one heading, the second must not overwrite the first.
  const distinct = places.map((place, position) => (places.indexOf(place) === position ? place : -1));
  return distinct.filter((place) => place >= 0).length >= LEAST_HEADINGS ? distinct : null;
}

/**
 * Returns the `changes` that a block makes, each as a row, a column and a text, and a `note` on what has no place.
 *
 * A block goes where the selection begins. If it has headings, its columns go under those. `names` has the
 * first cell of each row. Where those cells are fixed, the rows of a block with headings are found by them.
 */
export function placed(block, { top, left }, { columns, can_add: canAdd }, names) {
  const headed = columnsByHeading(block, columns);
  const body = headed ? block.slice(1) : block;
  const isByName = headed !== null && columns[0].is_fixed && headed[0] <= 0;
  const changes = [];
  const leftOut = new Set();

  body.forEach((cells, offset) => {
    const row = isByName ? names.findIndex((name) => simplified(name) === simplified(cells[0])) : top + offset;
    cells.forEach((text, position) => {
      if (isByName && position === 0) return;
      const column = headed ? (headed[position] ?? -1) : left + position;
      const reason = whyNoPlace(row, column, cells[0], block[0][position]);
      if (!reason) changes.push([row, column, text]);
      else if (text.trim()) leftOut.add(reason);
    });
  });

  function whyNoPlace(row, column, rowName, heading) {
    if (row < 0) return `the row “${rowName}”`;
    if (column < 0) return heading ? `the column “${heading}”` : "a column without a heading";
    if (column >= columns.length) return "the cells beyond the last column";
    if (row >= names.length && !canAdd) return "the cells below the last row";
    return "";
  }

  const note = leftOut.size ? `Not pasted, since this table has no place for it: ${[...leftOut].join(", ")}.` : "";
  return { changes, note };
}
