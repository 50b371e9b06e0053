// A release as a table, a chart with intervals, and a CSV file.

import { button, el, exact, fill, muted, price } from './page.js';

const MAX_TABLE_ROWS = 500;
const MAX_CHART_ROWS = 40;

/** Gives every kind of result one form: columns, and rows of cells with a value and an interval. */
function tableOf(result) {
  if (result.table) return result.table;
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
  return half === Infinity ? 2 : Math.max(0, Math.min(12, 1 - Math.floor(Math.log10(half))));
}

function figure(number, places, round) {
  const rounded = round(number * 10 ** places) / 10 ** places + 0;
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return rounded.toLocaleString('en-US', digits);
}

function intervalText({ low, high }, places) {
  const end = (number, round) => (number === null ? 'unbounded' : figure(number, places, round));
  return low === null && high === null
    ? 'unbounded'
    : `${end(low, Math.floor)} to ${end(high, Math.ceil)}`;
}

function tableView(table) {
  const estimated = table.columns.map((_, column) => hasIntervals(table, column));
  const places = table.columns.map((_, column) => placesFor(table, column));
  const shown = table.rows.slice(0, MAX_TABLE_ROWS);
  // Every interval of a column gets the same room, so that the estimates line up.
  const widths = table.columns.map((_, i) =>
    Math.max(0, ...shown.map((row) => (row[i].interval ? intervalText(row[i].interval, places[i]).length : 0))));
  const aligned = (element, column) => {
    element.style.setProperty('--interval', `${widths[column] + 1}ch`);
    return element;
  };
  const cellView = (cell, column) =>
    cell.interval
      ? el('td.number', {},
          cell.value === null ? 'NULL' : figure(cell.value, places[column], Math.round),
          el('span.muted', {}, `(${intervalText(cell.interval, places[column])})`))
      : el(estimated[column] ? 'td.number' : 'td', {}, plain(cell));
  const heads = table.columns.map((name, column) =>
    el(estimated[column] ? 'th.number' : 'th', { scope: 'col' }, name));
  const rows = shown.map((row) => el('tr', {}, row.map(cellView).map(aligned)));
  return [
    el('div.scroll', { tabIndex: 0 },
      el('table', {}, el('thead', {}, el('tr', {}, heads.map(aligned))), el('tbody', {}, rows))),
    table.rows.length > MAX_TABLE_ROWS &&
      muted(`These are the first ${MAX_TABLE_ROWS} of ${exact(table.rows.length)} rows. The CSV has all.`),
  ];
}

/** Returns round ticks that take in zero and all the numbers. */
function ticksFor(numbers) {
  const low = Math.min(0, ...numbers);
  const high = Math.max(0, ...numbers);
  const rough = (high - low || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const spacing = power * [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / spacing);
  const count = Math.max(1, Math.ceil(high / spacing) - first);
  return Array.from({ length: count + 1 }, (_, i) => (first + i) * spacing);
}

function bars(table, column) {
  const rows = table.rows.slice(0, MAX_CHART_ROWS);
  const keys = table.columns.map((_, i) => i).filter((i) => !hasIntervals(table, i));
  const ticks = ticksFor(
    rows
      .flatMap(({ [column]: cell }) => [cell.value, cell.interval?.low, cell.interval?.high])
      .filter(Number.isFinite));
  const [least, most] = [ticks[0], ticks.at(-1)];
  const percent = (number) => (100 * (number - least)) / (most - least);
  const span = (selector, from, to) => {
    const element = el(selector);
    element.style.left = `${percent(Math.min(from, to))}%`;
    element.style.width = `${Math.abs(percent(to) - percent(from))}%`;
    return element;
  };
  const whisker = ({ low, high }) =>
    span(`div.whisker${low === null ? '.open-low' : ''}${high === null ? '.open-high' : ''}`,
      low ?? least, high ?? most);
  const tick = (number) => {
    const label = el('span', {},
      number.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 }));
    label.style.left = `${percent(number)}%`;
    return label;
  };
  return [
    el('div.chart', { role: 'img', ariaLabel: `${table.columns[column]}, as in the table` },
      rows.map((row) => [
        el('span', {}, keys.map((i) => plain(row[i])).join(', ') || 'all rows'),
        el('div.track', {},
          Number.isFinite(row[column].value) && span('div.bar', 0, row[column].value),
          row[column].interval && whisker(row[column].interval)),
      ]),
      el('span'),
      el('div.track.axis', {}, ticks.map(tick))),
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
    tableView(table),
    chartView(table),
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
