// The data owner's console.

import {
  asker, badge, button, call, card, describe, el, exact, fill, gaussianPart, meter, muted, pagedList,
  price, showIdentity, start, svg, when, whenChanged,
} from './page.js';
import { releaseView } from './release.js';

const DECISIONS = {
  answered: ['Answered', 'good'],
  approved: ['You approved'],
  denied: ['You denied', 'bad'],
  refused: ['Refused', 'bad'],
  waiting: ['Asked you', 'warn'],
  accepted: ['Not run'],
  paused: ['You paused', 'warn'],
  resumed: ['You resumed'],
  changed: ['Changed', 'warn'],
  restored: ['Restored', 'warn'],
};

const state = el('section.card', { id: 'state' });
const budget = el('section.card', { id: 'budget' });
const approvals = el('section.card', { id: 'approvals', ariaLive: 'polite' });
const dropped = muted();

/** A button that makes one call, and shows a failure beside itself. */
function action(kind, text, path, body = {}) {
  const problem = el('span.error', { role: 'alert' });
  const control = button(kind, text, async () => {
    control.disabled = true;
    await call(path, body).then(() => fill(problem), (error) => fill(problem, describe(error)));
    await update();
    control.disabled = false;
  });
  return [control, problem];
}

const company = (users, bound) => `at least ${users} users, and a collusion bound of at least ${bound} or all the others`;

const showState = whenChanged(({ paused, connected, problem, inForce, nextRoster }) => {
  fill(state,
    el('div.row', {}, el('h2.grow', {}, 'This node'),
      paused ? badge('Paused', 'warn') : connected ? badge('Answering', 'good') : badge('No server', 'bad')),
    problem && el('div.note.bad', {}, problem),
    muted(
      paused ? 'It refuses every query, even after a restart.' : 'It answers the queries that your policy allows.',
      !connected && ' It cannot reach the server just now.'),
    inForce && el('p', { id: 'demands' }, `It demands ${inForce.security} security, ${company(inForce.minUsers, inForce.collusion)}.`),
    nextRoster && muted(`It will follow the server to the roster ${nextRoster.slice(0, 17)}….`),
    el('div.row', {}, paused ? action('primary', 'Resume', 'resume') : action('', 'Pause', 'pause')));
});

/** Draws the total as a staircase up to now, under a line for the budget. */
function spendingChart(points, total) {
  const timed = points.filter((point) => point.time);
  const before = points.filter((point) => !point.time).at(-1)?.spent ?? 0;
  const top = Math.max(total, points.at(-1).spent) || 1;
  const first = Date.parse(timed[0].time);
  const span = Math.max(Date.now(), Date.parse(timed.at(-1).time) + 1000) - first;
  const y = (spent) => 100 - (100 * spent) / top;
  const stairs = timed.map(({ time, spent }) => `H${2 + (96 * (Date.parse(time) - first)) / span}V${y(spent)}`);
  const line = `M0 ${y(before)}${stairs.join('')}H100`;
  return el('div', {},
    muted(`Spent over time, up to the budget of ${exact(total)}`),
    svg('svg',
      { class: 'spending', viewBox: '0 0 100 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': 'Budget spent over time' },
      svg('path', { class: 'area', d: `${line}V100H0Z` }),
      svg('path', { class: 'cap', d: `M0 ${y(total)}H100` }),
      svg('path', { class: 'line', d: line })),
    el('div.row.muted', {}, el('span.grow', {}, when(timed[0].time)), 'now'));
}

const showBudget = whenChanged(({ figures, rounds, points }) => {
  fill(budget, el('h2', {}, 'Privacy budget'), figures && [
    el('p', {}, el('span.big', {}, exact(figures.remaining)), ` of ${exact(figures.total)} left`,
      figures.gaussian && ' for queries with no delta'),
    meter(figures.remaining, figures.total),
    muted(`${exact(figures.spent)} spent on ${exact(rounds)} ${rounds === 1 ? 'query' : 'queries'}`),
    gaussianPart(figures.gaussian),
    rounds > 0 && points.some((point) => point.time) && spendingChart(points, figures.total),
  ]);
});

const queryView = ({ query, details = [], purpose }) => [
  query ? el('code', {}, query) : muted('The query was not recorded.'),
  details.length > 0 && muted(details.join(' · ')),
  purpose && el('p', {}, 'Purpose, on the server’s word: ', el('q', {}, el('bdi', {}, purpose))),
];

function inquiryView(inquiry, ...actions) {
  return el('li', {},
    el('p', {}, asker(inquiry.analyst), ` asks, at a cost of ${price(inquiry)}:`),
    queryView(inquiry),
    inquiry.invited && el('p', {}, `Invited, on the server’s word: ${inquiry.invited.join(', ')}.`),
    el('p', {}, inquiry.security && `It runs under ${inquiry.security} security. `, `Your node demands ${company(inquiry.minUsers, inquiry.minCollusion)}.`),
    el('div.row', {}, actions, muted(`${when(inquiry.time)} · id ${inquiry.id}`)));
}

const showApprovals = whenChanged(({ approval, waiting, approved }) => {
  approvals.hidden = approval !== 'manual';
  approvals.classList.toggle('urgent', waiting.length > 0);
  fill(approvals,
    el('div.row', {}, el('h2', {}, 'Waiting for you'), waiting.length > 0 && badge(waiting.length, 'warn')),
    muted(waiting.length
      ? 'An approval covers one charge of exactly this query. The analyst’s name is the server’s word.'
      : 'Nothing. Each new query will wait here until you approve or deny it.'),
    waiting.length > 0 && el('ul.list', {}, waiting.map((one) =>
      inquiryView(one,
        action('primary', 'Approve', 'approve', { id: one.id }),
        action('', 'Deny', 'deny', { id: one.id })))),
    approved.length > 0 && [
      el('h3', {}, 'Approved, and not yet run'),
      el('ul.list', {}, approved.map((one) => inquiryView(one, action('', 'Withdraw', 'deny', { id: one.id })))),
    ]);
});

function releaseOf({ release, released }) {
  if (!release) {
    return released !== undefined &&
      muted(released ? 'The release is only on the server.' : 'No release has been heard of.');
  }
  const body = el('div');
  const ontoggle = () => body.firstChild || fill(body, releaseView(release));
  return el('details', { ontoggle }, el('summary', {}, 'What was released'), body);
}

function entryView(entry) {
  return el('li', {},
    el('div.row', {},
      badge(...(DECISIONS[entry.decision] ?? [entry.decision])),
      el('p.muted.grow', {}, when(entry.time), entry.id && [' · ', asker(entry.analyst)]),
      entry.decision === 'answered' &&
        el('strong', {}, entry.mu ? `charged mu ${exact(entry.mu)}` : `charged ${exact(entry.charge)}`)),
    entry.id && queryView(entry),
    entry.reason && el('p', {}, entry.id ? `Reason: ${entry.reason}.` : `The ${entry.reason}:`),
    !entry.id && entry.details?.map((change) => muted(change)),
    releaseOf(entry));
}

const log = pagedList({
  load: async (before) => {
    const page = await call(`log?limit=20${before ? `&before=${before}` : ''}`);
    fill(dropped, page.dropped > 0 &&
      `${exact(page.dropped)} older entries that cost nothing have made room. Every charge is kept.`);
    return { items: page.entries, next: page.next };
  },
  draw: entryView,
  empty: 'Nothing has been asked yet.',
});

async function refresh() {
  const status = await call('status');
  showIdentity(status.name, 'The data owner’s console');
  const [asked, { points }] = await Promise.all([call('approvals'), call('spending'), log.refresh()]);
  const { problem, inForce, nextRoster } = status;
  showState({ paused: asked.paused, connected: !status.absent.length, problem, inForce, nextRoster });
  showBudget({ figures: status.budget, rounds: status.rounds, points });
  showApprovals(asked);
}

const update = start({
  hint: 'Use the token in the file “token” of this node’s folder.',
  columns: [
    el('div.stack', {}, approvals, el('div', { id: 'log' }, card('What was asked of your data', log.elements, dropped))),
    el('div.stack', {}, state, budget),
  ],
  refresh,
});
