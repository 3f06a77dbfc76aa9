// Cells as spreadsheets put them on the clipboard: tabs between them, and quotes around those that need it.

// A spreadsheet would run a text that begins like this. An apostrophe before it keeps it a text.
const FORMULA_START = /^[=+\-@]/;
const CELL = /("(?:[^"]|"")*"(?=[\t\r\n]|$)|[^\t\r\n]*)(\t|\r\n|\r|\n|$)/gy;

export function textOfCells(rows) {
  const written = (text) => {
    const safe = FORMULA_START.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
    return /["\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  return rows.map((cells) => cells.map(written).join("\t")).join("\n");
}

export function cellsOfText(text) {
  const rows = [[]];
  // A spreadsheet ends its last row with a line break too.
  for (const [, cell, ending] of text.replace(/(\r\n|\r|\n)$/, "").matchAll(CELL)) {
    const bare = /^"(?:[^"]|"")*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;
    rows.at(-1).push(bare.startsWith("'") && FORMULA_START.test(bare.slice(1)) ? bare.slice(1) : bare);
    if (ending === "") break;
    if (ending !== "\t") rows.push([]);
  }
  return rows;
}
