/** Columns of numbers; NaN marks an empty cell. */
export interface Table {
  names: string[];
  columns: number[][];
}

/** Reads the server's CSV: a header, which may hold quoted text, then numbers. A last, unfinished line is left out. */
export function parseCsv(text: string): Table {
  const header = text.match(/^(?:"[^"]*"|[^"\n])*\n?/)?.[0] ?? "";
  const [names = []] = parseRows(header);
  const columns = names.map((): number[] => []);
  for (const line of text.slice(header.length).split("\n").slice(0, -1)) {
    const cells = line.split(",");
    for (const [i, column] of columns.entries()) column.push(Number.parseFloat(cells[i] ?? ""));
  }
  return { names, columns };
}

/** A CSV cell that a spreadsheet will not take for a formula. */
function textCell(text: string): string {
  const inert = /^[-+=@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\n\r]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function toCsv(names: readonly string[], columns: readonly ArrayLike<number>[]): string {
  const cell = (value: number | undefined) => (Number.isFinite(value) ? Number(value?.toPrecision(9)) : "");
  const rows = Array.from({ length: Math.max(0, ...columns.map((column) => column.length)) }, (_, i) =>
    columns.map((column) => cell(column[i])).join(","),
  );
  return `${[names.map(textCell).join(","), ...rows].join("\n")}\n`;
}

/** Reads CSV whose every cell may be text. */
export function parseRows(text: string): string[][] {
  const cell = /(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r?\n|$)/y;
  const rows: string[][] = [];
  for (let row: string[] = []; cell.lastIndex < text.length; ) {
    const match = cell.exec(text);
    if (!match) break;
    row.push(match[1]?.replaceAll('""', '"') ?? match[2] ?? "");
    if (match[3] === ",") continue;
    rows.push(row);
    row = [];
  }
  return rows;
}
