// Draws the page's figures with ECharts. Figure.java describes the data. Text from an experiment
// file goes only into textContent and into formatters that return it as it is.
'use strict';

const FONT = { fontFamily: 'Helvetica, Arial, sans-serif', fontSize: 13, color: '#000' };
// Okabe and Ito's colours, which stay apart for colour-blind readers; the markers do so in print.
const COLOURS = ['#666666', '#E69F00', '#009E73', '#0072B2', '#D55E00', '#CC79A7', '#56B4E9', '#999933'];
const MARKERS = ['roundRect', 'rect', 'triangle', 'diamond', 'emptyCircle', 'emptyRect', 'emptyTriangle'];
const VIRIDIS = ['#440154', '#46327e', '#365c8d', '#277f8e', '#1fa187', '#4ac16d', '#a0da39', '#fde725'];
const FRAME = { left: 80, top: 22, width: 460, height: 310 };
const BOUND = -1;
const MARKER_PITCH = 8;

function tickLabel(value, asPower = false) {
  const size = Math.abs(value);
  if (size === 0 || (!asPower && size >= 1e-4 && size < 1e5)) {
    return value.toLocaleString('en-US', { maximumSignificantDigits: 6 });
  }
  const [digits, exponent] = value.toExponential(3).split('e').map(Number);
  const raised = [...String(exponent)].map(c => (c === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[c])).join('');
  return (digits === 1 ? '' : digits + '×') + '10' + raised;
}

function axis(label, nameGap, more) {
  const black = { show: true, onZero: false, lineStyle: { color: '#000' } };
  return {
    type: 'value', name: label, nameLocation: 'middle', nameGap,
    nameTextStyle: { ...FONT, fontSize: 14 },
    axisLine: black, axisTick: black,
    axisLabel: { ...FONT, margin: 10, formatter: value => tickLabel(value, more.asPowers) },
    splitLine: { lineStyle: { color: '#e8e8e8' } },
    ...more,
  };
}

function scaleOf({ log, fromZero }, values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (!log) {
    return { scale: !fromZero, minInterval: values.every(Number.isInteger) && most > 1 ? 1 : 0 };
  }
  const doubling = most / least < 40 || values.every(value => Number.isInteger(Math.log2(value)));
  const asPowers = most > 1e4 || least < 1e-4;
  return { type: 'log', logBase: doubling && !asPowers && least > 0.1 ? 2 : 10, asPowers };
}

function errorBars(points, colour) {
  return {
    type: 'custom', clip: true, z: 3, encode: { x: 0, y: [1, 2] },
    data: points.map(point => [point.x, point.low, point.high, point.shift]),
    renderItem(_, api) {
      const [centre, low] = api.coord([api.value(0), api.value(1)]);
      const x = centre + api.value(3);
      const high = api.coord([api.value(0), api.value(2)])[1];
      const line = (x1, y1, x2, y2) =>
        ({ type: 'line', shape: { x1, y1, x2, y2 }, style: { stroke: colour, lineWidth: 1 } });
      // A bar that the marker hides would only smudge it.
      const parts = [line(x, low, x, high), line(x - 3, low, x + 3, low), line(x - 3, high, x + 3, high)];
      return { type: 'group', children: low - high < 7 ? [] : parts };
    },
  };
}

// Moves markers that would cover each other apart, sideways. Returns whether there were any.
function spreadMarkers(figure, ys) {
  const height = y => (figure.y.log ? Math.log(y) : y);
  const heights = [...ys, ...(figure.y.fromZero && !figure.y.log ? [0] : [])].map(height).filter(Number.isFinite);
  const near = (Math.max(...heights) - Math.min(...heights)) * MARKER_PITCH / FRAME.height;
  const points = figure.series.filter(series => series.style !== BOUND).flatMap(series => series.points);
  for (const point of points) {
    const pile = points.filter(other => other.x === point.x && Math.abs(height(other.y) - height(point.y)) <= near);
    point.shift = pile.length > 1 ? (pile.indexOf(point) - (pile.length - 1) / 2) * MARKER_PITCH : 0;
  }
  return points.some(point => point.shift !== 0);
}

function layersOf(series, xs, logY) {
  const bound = series.style === BOUND;
  const colour = bound ? '#000' : COLOURS[series.style % COLOURS.length];
  const symbol = series.points.length === 0 ? 'none' : bound ? 'circle' : MARKERS[series.style % MARKERS.length];
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  // With a single x there is nothing to join, so a line is a dash across it.
  const reach = left === right ? left / 10 || 0.1 : 0;
  const line = series.line.flatMap(p =>
    (p.x === null || reach ? [[left - reach, p.y], [right + reach, p.y]] : [[p.x, p.y]]));
  const points = series.points.map(p =>
    ({ shift: 0, ...p, x: p.x ?? left, low: p.low > 0 ? p.low : logY ? p.y / 10 : 0 }));
  // A hollow marker is filled with white, so it lies under the others.
  const hollow = symbol.startsWith('empty');
  const look = {
    type: 'line', z: bound ? 7 : hollow ? 4 : 6, symbolSize: bound ? 4 : 8,
    itemStyle: { color: colour },
    lineStyle: { color: colour, width: bound ? 1.2 : 1.6, type: bound ? [5, 3] : 'solid' },
  };
  return [
    // The legend copies the first layer of a name, so this empty one shows both line and marker.
    { ...look, symbol, data: [] },
    { ...look, symbol: 'none', z: bound ? 3 : 2, data: line },
    { ...look, symbol, showAllSymbol: true, lineStyle: { width: 0 }, data: points.map(p => ({ value: [p.x, p.y], symbolOffset: [p.shift, 0] })) },
    errorBars(points.filter(p => p.low < p.high), colour),
  ];
}

function rulesOf(rules) {
  return {
    type: 'line', data: [],
    markLine: {
      symbol: 'none', lineStyle: { color: '#555', type: 'dotted', width: 1.2 },
      label: { ...FONT, formatter: mark => rules[mark.dataIndex].label },
      data: rules.map(rule => ({ xAxis: rule.x })),
    },
  };
}

function plot(figure) {
  const all = figure.series.flatMap(series => [...series.points, ...series.line]);
  const known = all.map(point => point.x).filter(x => x !== null);
  const xs = known.length > 0 ? known : [1];
  const names = figure.series.map(series => series.name);
  const widest = Math.min(300, Math.max(0, ...names.map(name => name.length * 7)));
  const legendLeft = FRAME.left + FRAME.width + 30;
  const spread = spreadMarkers(figure, all.map(point => point.y));
  return {
    spread,
    width: legendLeft + widest + 44,
    height: FRAME.top + Math.max(FRAME.height + 52, names.length * 24),
    option: {
      grid: FRAME,
      xAxis: axis(figure.x.label, 32, scaleOf(figure.x, xs)),
      yAxis: axis(figure.y.label, 58, scaleOf(figure.y, all.map(point => point.y))),
      legend: {
        orient: 'vertical', left: legendLeft, top: FRAME.top, itemWidth: 28, itemHeight: 9, itemGap: 11,
        padding: 0, textStyle: { ...FONT, width: widest + 8, overflow: 'break' },
        // ECharts keeps text widths in a plain object, which a bare "__proto__" would corrupt.
        formatter: index => names[index] + ' ',
        data: figure.series.map((series, index) =>
          ({ name: String(index), itemStyle: { opacity: series.points.length > 0 ? 1 : 0 } })),
      },
      series: [
        ...figure.series.flatMap((series, index) =>
          layersOf(series, xs, figure.y.log).map(layer => ({ ...layer, name: String(index), silent: true }))),
        rulesOf(figure.rules),
      ],
    },
  };
}

function heat(figure) {
  const { range, cells } = figure;
  const side = 420;
  const cell = side / cells.length;
  const most = Math.max(...cells.flat()) || 1;
  const extent = { min: -range, max: range, splitLine: { show: false } };
  return {
    width: FRAME.left + side + 120,
    height: FRAME.top + side + 52,
    option: {
      grid: { ...FRAME, width: side, height: side },
      xAxis: axis('Z₁', 32, extent),
      yAxis: axis('Z₂', 36, extent),
      visualMap: {
        min: 0, max: most, dimension: 2, inRange: { color: VIRIDIS }, hoverLink: false, padding: 0,
        left: FRAME.left + side + 20, top: FRAME.top - 4, itemHeight: side - 38, itemWidth: 16,
        text: [tickLabel(Number(most.toPrecision(3))), '0'], textStyle: FONT,
      },
      graphic: { type: 'text', x: FRAME.left + side + 66, y: FRAME.top + side / 2 + 24, rotation: Math.PI / 2,
                 style: { ...FONT, fontSize: 14, text: 'Density' } },
      series: {
        type: 'custom', silent: true, progressive: 0, clip: true, encode: { x: [], y: [] },
        data: cells.flatMap((row, y) => row.map((density, x) => [x, y, density])),
        renderItem: (_, api) => ({
          type: 'rect',
          // Each cell reaches under the next, or viewers show seams between them.
          shape: { x: FRAME.left + api.value(0) * cell, y: FRAME.top + side - (api.value(1) + 2) * cell,
                   width: 2 * cell, height: 2 * cell },
          style: { fill: api.visual('color') },
        }),
      },
    },
  };
}

function save(holder, size, title, number) {
  const svg = holder.querySelector('svg').cloneNode(true);
  svg.removeAttribute('style');
  svg.setAttribute('viewBox', `0 0 ${size.width} ${size.height}`);
  svg.prepend(Object.assign(document.createElementNS(svg.namespaceURI, 'title'), { textContent: title }));
  const file = new Blob([new XMLSerializer().serializeToString(svg), '\n'], { type: 'image/svg+xml' });
  const link = element('a', { href: URL.createObjectURL(file), download: `figure-${number}.svg` });
  link.click();
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

JSON.parse(document.getElementById('figures').textContent).forEach((figure, index) => {
  const { option, spread, ...size } = figure.cells ? heat(figure) : plot(figure);
  const holder = element('div', { role: 'img', ariaLabel: figure.title });
  const onclick = () => save(holder, size, figure.title, index + 1);
  const caption = element('figcaption', {},
    element('span', {}, element('b', {}, figure.title), element('br', {}),
      element('span', { className: 'quiet' },
        figure.note, spread ? ' Markers that coincide stand side by side.' : '')),
    element('button', { onclick }, 'Save as SVG'));
  document.querySelector('main')
    .append(element('figure', {}, caption, element('div', { className: 'scroll' }, holder)));
  echarts.init(holder, null, { renderer: 'svg', ...size })
    .setOption({ animation: false, backgroundColor: '#fff', textStyle: FONT, ...option });
});

// Columns that do not fit the page go on in another table below, and row numbers tie the two together.
function wrapTable(holder) {
  const rows = [...holder.querySelectorAll('tr')];
  const edge = holder.getBoundingClientRect().right;
  const fitting = [...rows[0].cells].findIndex((cell, index) => index > 1 && cell.getBoundingClientRect().right > edge);
  if (fitting > 0) {
    const rest = rows.map(row => element('tr', {}, row.cells[0].cloneNode(true), ...[...row.cells].slice(fitting)));
    const next = element('div', { className: 'scroll' }, element('table', {}, ...rest));
    holder.after(next);
    wrapTable(next);
  }
}

document.querySelectorAll('tr').forEach((row, index) =>
  row.prepend(element(index === 0 ? 'th' : 'td', { className: 'quiet' }, index === 0 ? 'row' : index)));
wrapTable(document.querySelector('table').parentElement);
