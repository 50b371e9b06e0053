// A fitted model as a table and a forest plot, and survival curves with their bands.

import { brief, el, exact, muted, svg } from './page.js';
import { axis, figure, placesOf, ticksFor } from './figures.js';

const RATIOS = { logistic: 'Odds ratio', poisson: 'Rate ratio', hazards: 'Hazard ratio' };
const COLOURS = 6;

/** The four last columns of a table of curves. */
const CURVE_COLUMNS = 4;

const isSlope = ({ term }) => !/^\((Intercept\)$|Baseline )/.test(term);

/** Returns the coefficients as the table of a CSV file. */
export function coefficientTable({ family, coefficients, warnings }) {
  const fields = ['term', 'estimate', 'standardError', 'noiseError', 'low', 'high',
    ...(RATIOS[family] ? ['ratio', 'ratioLow', 'ratioHigh'] : [])];
  return {
    columns: [...fields, 'warning'],
    rows: coefficients.map((one) => [...fields.map((field) => one[field]), warnings.join(' ')].map((value) => ({ value }))),
  };
}

function between(value, low, high) {
  const places = placesOf((high - low) / 2);
  const plain = high < 1e4 && places <= 6 && !(low > 0 && high > 100 * low);
  const rough = (number) => (number > 1e6 || number < 1e-4 ? number.toExponential(1) : brief(number));
  return plain || low <= 0
    ? [figure(value, places), `(${figure(low, places, Math.floor)} to ${figure(high, places, Math.ceil)})`]
    : [rough(value), `(${rough(low)} to ${rough(high)})`];
}

/** Returns the header and the rows of the table that a paper prints, with the baseline last. */
export function coefficientCells({ family, coefficients }) {
  const ratio = RATIOS[family];
  return {
    heads: ['Term', ratio, 'Estimate', 'Std. error', 'Noise share'].filter(Boolean),
    numeric: (column) => column > 0,
    rows: [...coefficients.filter(isSlope), ...coefficients.filter((one) => !isSlope(one))].map((one) => [
      [one.term],
      ratio && between(one.ratio, one.ratioLow, one.ratioHigh),
      between(one.estimate, one.low, one.high),
      [figure(one.standardError, placesOf(2 * one.standardError) + 1)],
      [`${Math.round(100 * (one.noiseError / one.standardError) ** 2)}%`],
    ].filter(Boolean)),
  };
}

/** Returns the logarithms of round ratios that take in 1 and all these, within a factor of 1,000. */
function ratioTicks(logarithms) {
  const widest = Math.max(0, ...logarithms) - Math.min(0, ...logarithms);
  if (widest < 0.5) return ticksFor(logarithms.map(Math.expm1)).map(Math.log1p);
  const step = Math.log(widest < 3 ? 2 : 10);
  const steps = logarithms.map((one) => Math.max(-Math.log(1000), Math.min(Math.log(1000), one)) / step);
  const first = Math.floor(Math.min(0, ...steps) + 1e-9);
  return Array.from({ length: Math.ceil(Math.max(0, ...steps) - 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

export function forestPlot({ family, coefficients, used, clipped }, people) {
  const slopes = coefficients.filter(isSlope);
  const ratio = RATIOS[family];
  const ends = slopes.flatMap(({ low, high }) => [low, high]);
  const scale = ratio ? axis(ratioTicks(ends), Math.exp) : axis(ticksFor(ends));
  return [
    slopes.length > 0 && [
      el('h3', {}, ratio ? `${ratio}s` : 'Coefficients', ', for one unit of each term'),
      el('div.chart.forest', { role: 'img', ariaLabel: 'Forest plot of the terms in the table' },
        slopes.map((one) => [
          el('span', {}, one.term),
          el('div.track', {}, scale.at(el('div.no-effect'), 0), scale.whisker(one), scale.at(el('div.point'), one.estimate)),
        ]),
        el('span'), scale.labels()),
    ],
    muted(`Intervals are at 95%, and cover sampling error and noise together. About ${exact(used)} `,
      `${people ? 'people' : 'rows'} were used, and about ${exact(clipped)} of them were clipped.`),
  ];
}

/** Returns each group's name, and its points up to the first that is not known. */
function curvesOf({ columns, rows }) {
  const groups = columns.length - CURVE_COLUMNS;
  const curves = new Map();
  for (const row of rows) {
    const name = row.slice(0, groups).map(({ value }, i) => `${columns[i]} = ${value}`).join(', ') || 'all rows';
    const { value, interval } = row.at(-1);
    if (!curves.has(name)) curves.set(name, []);
    if (value !== null) curves.get(name).push({ time: row[groups].value, value, ...interval });
  }
  return [...curves];
}

export function survivalPlot(table) {
  const all = curvesOf(table);
  const curves = all.slice(0, COLOURS);
  const time = axis(ticksFor(table.rows.map((row) => row.at(-CURVE_COLUMNS).value)));
  const line = (points, field) =>
    [{ time: 0, [field]: 1 }, ...points].map((one) => `${time.percent(one.time)},${100 * (1 - one[field])}`);
  const plot = svg('svg', { viewBox: '0 0 100 100', preserveAspectRatio: 'none' },
    [0, 25, 50, 75].map((y) => svg('line', { class: 'rule', x1: 0, x2: 100, y1: y, y2: y })),
    curves.map(([, points], i) => [
      svg('polygon', { class: `band curve-${i}`, points: [...line(points, 'high'), ...line(points, 'low').reverse()].join(' ') }),
      svg('polyline', { class: `curve curve-${i}`, points: line(points, 'value').join(' ') }),
    ]));
  return [
    el('div.row', {}, el('h3.grow', {}, 'Survival'), curves.map(([name], i) => el(`span.key.curve-${i}`, {}, name))),
    el('div.chart.survival', { role: 'img', ariaLabel: 'Survival curves, as in the table' },
      el('div.levels', {}, [100, 75, 50, 25, 0].map((percent) => el('span', {}, `${percent}%`))),
      plot, el('span'), time.labels()),
    muted('Bands are 95% intervals at each time, and cover sampling error and noise together.',
      all.length > COLOURS && ` The chart has the first ${COLOURS} curves.`),
  ];
}
