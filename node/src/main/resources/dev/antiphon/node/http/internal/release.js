// A release as a table, a chart with intervals, and a CSV file.

import { button, el, exact, fill, muted, price } from './page.js';
import { axis, figure, placesOf, ticksFor } from './figures.js';
import { coefficientCells, coefficientTable, forestPlot, survivalPlot } from './models.js';

const MAX_TABLE_ROWS = 500;
const MAX_CHART_ROWS = 40;

/** Gives every kind of result one form: columns, and rows of cells with a value and an interval. */
function tableOf(result) {
  if (result.table) return result.table;
  if (result.fit) return coefficientTable(result.fit);
  return {
    columns: ['label', result.statistic],
    rows: result.estimates.map(({ label, value, low, high }) => [
      { value: label },
      { value, interval: { low, high } },
    ]),
  };
}

const hasIntervals = (table, column) => table.rows.some((row) => row[column].interval);
const plain = ({ value }) => (value === null ? 'NULL' : String(value));

/** Returns the decimal places that show two digits of a column's narrowest interval. */
function placesFor(table, column) {
  const cells = table.rows.map((row) => row[column]).filter((cell) => cell.interval);
  if (cells.every(({ value, interval }) => [value, interval.low].every(Number.isInteger))) return 0;
  const half = cells
    .filter(({ interval: { low, high } }) => low !== null && high !== null && high > low)
    .reduce((least, { interval }) => Math.min(least, (interval.high - interval.low) / 2), Infinity);
  return half === Infinity ? 2 : placesOf(half);
}

function intervalText({ low, high }, places) {
  const end = (number, round) => (number === null ? 'unbounded' : figure(number, places, round));
  return low === null && high === null
    ? 'unbounded'
    : `${end(low, Math.floor)} to ${end(high, Math.ceil)}`;
}

/** Returns the header and the rows as text. A cell is its value, and then any interval. */
function cellsOf(table) {
  const estimated = table.columns.map((_, column) => hasIntervals(table, column));
  const places = table.columns.map((_, column) => placesFor(table, column));
  const texts = (cell, column) =>
    cell.interval
      ? [cell.value === null ? 'NULL' : figure(cell.value, places[column]), `(${intervalText(cell.interval, places[column])})`]
      : [plain(cell)];
  return {
    heads: table.columns,
    numeric: (column) => estimated[column],
    rows: table.rows.slice(0, MAX_TABLE_ROWS).map((row) => row.map(texts)),
  };
}

/** A table that is wider than its card becomes a list of its rows, so that no number is cut off. */
function tableView({ heads, numeric, rows }) {
  const cellView = ([value, interval], column) => {
    const cell = el(numeric(column) ? 'td.number' : 'td', {}, el('span', {}, value), interval && el('span.muted', {}, interval));
    cell.dataset.head = heads[column];
    return cell;
  };
  const head = (name, column) => el(numeric(column) ? 'th.number' : 'th', { scope: 'col' }, name);
  const box = el('div.scroll', {},
    el('table', {},
      el('thead', {}, el('tr', {}, heads.map(head))),
      el('tbody', {}, rows.map((row) => el('tr', {}, row.map(cellView))))));
  const refit = () => {
    box.classList.remove('listed');
    box.classList.toggle('listed', box.scrollWidth > box.clientWidth);
  };
  new ResizeObserver(() => requestAnimationFrame(refit)).observe(box);
  return box;
}

function bars(table, column) {
  const rows = table.rows.slice(0, MAX_CHART_ROWS);
  const keys = table.columns.map((_, i) => i).filter((i) => !hasIntervals(table, i));
  const { span, whisker, labels } = axis(ticksFor(
    rows
      .flatMap(({ [column]: cell }) => [cell.value, cell.interval?.low, cell.interval?.high])
      .filter(Number.isFinite)));
  return [
    el('div.chart', { role: 'img', ariaLabel: `${table.columns[column]}, as in the table` },
      rows.map((row) => [
        el('span', {}, keys.map((i) => plain(row[i])).join(', ') || 'all rows'),
        el('div.track', {},
          Number.isFinite(row[column].value) && span('div.bar', 0, row[column].value),
          row[column].interval && whisker(row[column].interval)),
      ]),
      el('span'),
      labels()),
    table.rows.length > rows.length && muted(`The chart has the first ${rows.length} rows.`),
  ];
}

function chartView(table) {
  const columns = table.columns.map((_, i) => i).filter((i) => hasIntervals(table, i));
  if (!columns.length) return null;
  const plot = el('div', {}, bars(table, columns[0]));
  const choice = el('select',
    { ariaLabel: 'Column to chart', onchange: () => fill(plot, bars(table, Number(choice.value))) },
    columns.map((i) => el('option', { value: i }, table.columns[i])));
  return [
    el('div.row', {},
      columns.length > 1 ? choice : el('h3', {}, table.columns[columns[0]]),
      muted('Brackets and whiskers are 95% intervals for the privacy noise.')),
    plot,
  ];
}

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
function csvField(value) {
  if (typeof value !== 'string') return String(value ?? '');
  const safe = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/.test(value) ? `'${value}` : value;
  return `"${safe.replaceAll('"', '""')}"`;
}

function download(id, table) {
  const estimated = table.columns.map((_, column) => hasIntervals(table, column));
  const lines = [
    table.columns.flatMap((name, i) => (estimated[i] ? [name, `${name}_low`, `${name}_high`] : [name])),
    ...table.rows.map((row) =>
      row.flatMap(({ value, interval }, i) =>
        estimated[i] ? [value, interval?.low, interval?.high] : [value])),
  ];
  // The byte-order mark tells Excel that it is UTF-8.
  const text = `\ufeff${lines.map((line) => `${line.map(csvField).join(',')}\r\n`).join('')}`;
  const href = URL.createObjectURL(new Blob([text], { type: 'text/csv' }));
  el('a', { href, download: `${id}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function releaseView({ id, result, participants, absent, refusals }) {
  const table = tableOf(result);
  const leftOut = [
    ...absent.map((user) => `${user} was absent.`),
    ...refusals.map(({ user, reason }) => `${user} refused: ${reason}.`),
  ];
  const notes = [...leftOut, ...(result.notes ?? [])];
  return el('div.stack.release', {},
    notes.length > 0 && el('div.note.warn', {}, notes.map((note) => el('p', {}, note))),
    result.fit && forestPlot(result.fit, !('rows' in result)),
    result.statistic === 'survival' && survivalPlot(table),
    tableView(result.fit ? coefficientCells(result.fit) : cellsOf(table)),
    table.rows.length > MAX_TABLE_ROWS &&
      muted(`These are the first ${MAX_TABLE_ROWS} of ${exact(table.rows.length)} rows. The CSV has all.`),
    !result.fit && result.statistic !== 'survival' && chartView(table),
    el('div.row', {},
      el('p.muted.grow', {},
        `From ${participants.join(', ') || `${result.users} users`}, at ${price(result)}.`),
      button('', 'Export CSV', () => download(id, table))),
    el('details', {},
      el('summary', {}, 'The guarantee'),
      muted(result.guarantee),
      result.rho && muted(`That is zero-concentrated privacy with rho ${result.rho}.`),
      muted(`The release’s id is ${id}.`)));
}
