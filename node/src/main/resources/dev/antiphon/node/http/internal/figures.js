// Numbers and axes as the charts and tables show them.

import { el } from './page.js';

export function figure(number, places, round = Math.round) {
  const rounded = round(number * 10 ** places) / 10 ** places + 0;
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return rounded.toLocaleString('en-US', digits);
}

/** Returns the decimal places that show two digits of an interval's half-width. */
export const placesOf = (half) => Math.max(0, Math.min(12, 1 - Math.floor(Math.log10(half))));

/** Returns round ticks that take in zero and all the numbers. */
export function ticksFor(numbers) {
  const low = Math.min(0, ...numbers);
  const high = Math.max(0, ...numbers);
  const rough = (high - low || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const spacing = power * [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / spacing);
  const count = Math.max(1, Math.ceil(high / spacing) - first);
  return Array.from({ length: count + 1 }, (_, i) => (first + i) * spacing);
}

/** An axis from the first tick to the last, on which elements are placed. */
export function axis(ticks, shown = (number) => number) {
  const [least, most] = [ticks[0], ticks.at(-1)];
  const percent = (number) => (100 * (Math.max(least, Math.min(most, number)) - least)) / (most - least);
  const at = (element, number) => {
    element.style.left = `${percent(number)}%`;
    return element;
  };
  const span = (selector, from, to) => {
    const element = at(el(selector), Math.min(from, to));
    element.style.width = `${Math.abs(percent(to) - percent(from))}%`;
    return element;
  };
  /** An end that is null, or off the axis, is left open. */
  const whisker = ({ low, high }) =>
    span(`div.whisker${(low ?? -Infinity) < least ? '.open-low' : ''}${(high ?? Infinity) > most ? '.open-high' : ''}`,
      low ?? least, high ?? most);
  const label = (tick) =>
    at(el('span', {}, shown(tick).toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 })), tick);
  return { percent, at, span, whisker, labels: () => el('div.track.axis', {}, ticks.map(label)) };
}
