// The analyst's console.

import {
  ApiError, asker, badge, brief, button, call, card, describe, el, exact, fill, gaussianPart, meter, muted,
  pagedList, price, request, showIdentity, sleep, start, when, whenChanged,
} from './page.js';
import { releaseView } from './release.js';

const TYPING_MILLIS = 400;
const RETRIES = 30;
const MAX_KEYS = 12;
const KINDS = {
  sql: 'SQL',
  linear: 'Linear model',
  logistic: 'Logistic model',
  poisson: 'Poisson model',
  hazards: 'Proportional hazards',
  survival: 'Survival curves',
};
const STATES = {
  queued: 'Waiting for its turn…',
  running: 'The users are making the noise and adding up their rows…',
  committed: 'Opening the noisy totals…',
};

const sql = el('textarea', { id: 'sql', rows: 4, spellcheck: false, ariaLabel: 'SQL, or a formula' });
const kind = el('select', { id: 'kind', ariaLabel: 'Kind of question', onchange: onKind },
  Object.entries(KINDS).map(([value, name]) => el('option', { value }, name)));
const where = el('input', { id: 'where', spellcheck: false, placeholder: 'all rows' });
const whereField = el('label', { hidden: true }, 'Only rows where', where);
const epsilon = el('input', { id: 'epsilon', type: 'number', value: 1, min: 0, step: 'any' });
const delta = el('input', {
  id: 'delta', type: 'number', min: 0, step: 'any', placeholder: 'none', title: 'With a delta, such as 1e-6, the noise is Gaussian',
});
const maxRows = el('input', { id: 'max-rows', type: 'number', value: 1, min: 1 });
const maxRowsField = el('label', { hidden: true }, 'Most rows of one person', maxRows);
const security = el('select', { id: 'security', title: 'Active also holds against parties who cheat, and is slower' },
  el('option', { value: 'passive' }, 'Passive'), el('option', { value: 'active' }, 'Active'));
const purpose = el('input', { id: 'purpose', maxLength: 500, placeholder: 'for the data owners to read' });
const run = el('button.primary', { id: 'run', disabled: true }, 'Run');
const forecast = el('div.stack', { id: 'forecast', ariaLive: 'polite' });
const outcome = el('section.card', { id: 'outcome', hidden: true, ariaLive: 'polite' });
const budget = el('section.card', { hidden: true });
const users = el('ul.list', { id: 'users' });
const columns = el('ul.list', { id: 'columns' });

let schema;
let typing;
const drafts = {};
let shownKind = 'sql';
/** The query whose forecast is on the screen. No other can be run. */
let explained;
/** The round that the outcome shows. It keeps its id until released, so a retry costs nothing more. */
let round;

const person = () => schema.users.find((user) => user.person)?.person;
const quoted = (name) => (/^[a-z_]\w*$/i.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

function currentQuestion() {
  const unit = person() && { person: person(), maxRows: Number(maxRows.value) };
  const gaussian = (delta.value || delta.validity.badInput) && { delta: Number(delta.value) };
  const filter = where.value.trim() && { where: where.value };
  const text = { sql: { sql: sql.value }, survival: { survival: sql.value, ...filter } }[kind.value]
    ?? { formula: sql.value, family: kind.value, ...filter };
  return { query: { ...text, epsilon: Number(epsilon.value), ...gaussian, ...unit }, security: security.value };
}

function firstQuery() {
  const key = schema.columns.find((column) => column.keys.length);
  const number = schema.columns.find((column) => column.type === 'number' && 'min' in column);
  const outputs = [
    key && quoted(key.name),
    'COUNT(*) AS n',
    number && `AVG(${quoted(number.name)}) AS ${quoted(`mean_${number.name}`)}`,
  ];
  const grouped = key ? `\nGROUP BY ${quoted(key.name)}` : '';
  return `SELECT ${outputs.filter(Boolean).join(', ')}\nFROM data${grouped}`;
}

/** Returns a formula of this kind, as far as the columns suggest one. */
function firstFormula() {
  const written = ({ name }) => (/^[a-z][\w.]*$/i.test(name) ? name : `\`${name}\``);
  const numbers = schema.columns.filter((one) => one.type === 'number' && 'min' in one && !one.keys.length).map(written);
  const binary = schema.columns.filter((one) => one.keys.length === 2).map(written);
  const factors = schema.columns.filter((one) => one.keys.length > 1).map(written);
  const [number, event] = [numbers.at(-1) ?? 'x', binary.at(-1) ?? 'event'];
  const left = { logistic: [event], hazards: [number, event], survival: [number, event] }[kind.value] ?? [number];
  const terms = [kind.value === 'survival' ? [] : numbers, factors].flatMap((names) => names.find((name) => !left.includes(name)) ?? []);
  return `${left.length > 1 ? `Surv(${left.join(', ')})` : left} ~ ${terms.join(' + ') || '1'}`;
}

/** Each kind keeps its own text. */
function onKind() {
  drafts[shownKind] = sql.value;
  shownKind = kind.value;
  sql.value = drafts[shownKind] ?? (schema.columns.length ? firstFormula() : '');
  sql.rows = shownKind === 'sql' ? 4 : 2;
  whereField.hidden = shownKind === 'sql';
  if (!['sql', 'survival'].includes(shownKind)) delta.value ||= '1e-6';
  onEdit();
}

/** Returns what the users' limits say of a query, before they are asked. */
function obstacles(cost, mu) {
  const own = schema.analyst?.remaining < cost && `You have only ${exact(schema.analyst.remaining)} left.`;
  const theirs = schema.users.map((user) => {
    if (user.paused) return `${user.name} is paused, and will refuse.`;
    if (user.security === 'active' && security.value !== 'active') return `${user.name} requires active security.`;
    if (mu && 'budget' in user && !user.gaussian) return `${user.name} answers no query with a delta.`;
    if (user.gaussian?.muLeft < mu) return `${user.name} has too little of its Gaussian part left, and will refuse.`;
    if (!mu && user.remaining < cost) return `${user.name} has only ${exact(user.remaining)} left, and will refuse.`;
    if (!mu && user.maxEpsilon < cost) return `${user.name} allows at most ${exact(user.maxEpsilon)}, and will refuse.`;
    return user.approval === 'manual' && `${user.name} will ask its owner first.`;
  });
  return [own, ...theirs, ...schema.absent.map((name) => `${name} is absent.`)].filter(Boolean);
}

function comparison({ errorRatio, lessError, queriesLeft }) {
  return muted(
    lessError && `Gaussian noise has ${brief(errorRatio)} times the error of the same query with no delta. `,
    queriesLeft !== undefined && `The users’ budgets have room for ${exact(queriesLeft)} such queries.`);
}

function showForecast(query, { parts, gaussian }) {
  const errors = (part) =>
    Object.entries(part.expectedErrors).map(([name, error]) => `${name} ${query.formula ? '' : '±\u00a0'}${brief(error)}`).join(', ');
  const warnings = obstacles(query.epsilon, gaussian?.mu);
  fill(forecast,
    el('div.note', {},
      el('p', {}, el('strong', {}, `Costs ${price(query)}`),
        schema.analyst ? ', from your budget and each user’s.' : ', from each user’s budget.',
        ' Nothing is spent until you run it.'),
      parts.length
        ? [
            el('ul', {}, parts.map((part) =>
              el('li', {}, el('code', {}, part.name), `: ${errors(part)}`))),
            muted(query.formula
              ? 'That is roughly the noise of a coefficient over its sampling error, for 1,000 rows. It falls with the root of the rows.'
              : 'These are the expected errors, as root mean squares.'),
          ]
        : muted('The row count is public, so the answer is exact.'),
      gaussian && comparison(gaussian)),
    warnings.length > 0 && el('div.note.warn', {}, warnings.map((text) => el('p', {}, text))));
}

async function explain() {
  const question = currentQuestion();
  const isCurrent = () => JSON.stringify(question) === JSON.stringify(currentQuestion());
  if (!sql.value.trim()) return fill(forecast);
  try {
    const explanation = await call('explain', question);
    if (!isCurrent()) return;
    explained = question;
    run.disabled = Boolean(round?.active);
    showForecast(question.query, explanation);
  } catch (error) {
    if (!isCurrent()) return;
    explained = null;
    run.disabled = true;
    fill(forecast, el('div.note.bad', {}, el('p.error', {}, describe(error))));
  }
}

function onEdit() {
  explained = null;
  run.disabled = true;
  clearTimeout(typing);
  typing = setTimeout(explain, TYPING_MILLIS);
}

function showOutcome(title, ...children) {
  fill(outcome, el('h2', {}, title), children).hidden = false;
}

function showRelease(release) {
  showOutcome('Result', el('code.muted', {}, release.result.title), releaseView(release));
}

function showProgress(own, { state, progress, approvers = [], holders = [] }) {
  if (!own.active) return;
  const waiting = approvers.length > 0 || holders.length > 0;
  const text = approvers.length
    ? `Waiting for the approval of ${approvers.join(', ')}.`
    : holders.length ? `Waiting for ${holders.join(', ')} to come back.` : progress ? `Fitting the model: about ${Math.round(100 * progress)}% done…` : STATES[state];
  if (text === own.shown) return;
  own.shown = text;
  const leave = () => {
    finish(own);
    showOutcome('Still waiting', muted('The query stays with the server. Once released, it is listed below.'));
  };
  showOutcome('In progress', el('p', {}, text), el('progress'),
    waiting && el('div.row', {}, button('', 'Ask something else meanwhile', leave)));
}

async function watch(own) {
  while (own.active) {
    await sleep(500);
    const found = await request(`releases/${own.id}`).catch(() => null);
    if (found?.status === 202 && found.reply.state !== 'committed') showProgress(own, found.reply);
  }
}

/** Returns the release, or nothing once the analyst has stopped waiting. */
async function submit(own) {
  for (let failures = 0; own.active; await sleep(1000)) {
    try {
      const { status, reply } = await request('queries', { id: own.id, purpose: purpose.value, ...own.question });
      if (status !== 202) return reply;
      showProgress(own, reply);
      failures = 0;
    } catch (error) {
      if (error instanceof ApiError || ++failures > RETRIES) throw error;
    }
  }
}

function finish(own) {
  own.active = false;
  run.disabled = !explained;
}

async function onRun(event) {
  event.preventDefault();
  if (run.disabled) return;
  const again = round && !round.released && JSON.stringify(round.question) === JSON.stringify(explained);
  const fresh = crypto.getRandomValues(new BigUint64Array(1))[0].toString(16).padStart(16, '0');
  const own = { id: again ? round.id : fresh, question: explained, active: true };
  round = own;
  run.disabled = true;
  showProgress(own, { state: 'queued' });
  watch(own);
  try {
    const release = await submit(own);
    if (!own.active) return;
    own.released = true;
    showRelease(release);
  } catch (error) {
    if (!own.active) return;
    const afresh = () => {
      round = null;
      form.requestSubmit();
    };
    showOutcome('Not released', el('div.note.bad', {}, el('p.error', {}, describe(error))),
      el('div.row', {},
        el('p.muted.grow', {}, `Run tries the id ${own.id} again, and nobody pays for it twice.`),
        button('', 'Ask as a new query', afresh)));
  }
  finish(own);
  outcome.scrollIntoView({ block: 'nearest' });
  update();
}

function userView(user) {
  const limits = [
    user.person ? `protects people, by ${user.person}` : 'protects rows',
    'maxEpsilon' in user && `epsilon at most ${exact(user.maxEpsilon)} a query`,
    user.minUsers > 2 && `needs ${user.minUsers} users`,
    user.security === 'active' && 'requires active security',
    user.approval === 'manual' && 'approves by hand',
  ];
  return el('li', {},
    el('div.row', {}, el('strong.grow', {}, user.name),
      user.paused ? badge('Paused', 'warn') : badge('Connected', 'good')),
    'budget' in user && meter(user.remaining, user.budget),
    muted('budget' in user && `${exact(user.remaining)} of ${exact(user.budget)} left · `,
      limits.filter(Boolean).join(' · ')),
    gaussianPart(user.gaussian));
}

function columnView(column) {
  const more = column.keys.length - MAX_KEYS;
  return el('li', {},
    el('div.row', {}, el('code.grow', {}, column.name),
      badge(column.gaps ? `${column.type}, with gaps` : column.type)),
    'min' in column && muted(`${column.min} to ${column.max}`),
    column.keys.length > 0 &&
      muted(column.keys.slice(0, MAX_KEYS).join(', '), more > 0 && ` and ${exact(more)} more`),
    column.users.length < schema.users.length && muted(`Only at ${column.users.join(', ')}`));
}

const showSchema = whenChanged((fresh) => {
  if (!schema?.users.length) {
    const modes = [fresh.security, ...fresh.users.map((user) => user.security)];
    security.value = modes.includes('active') ? 'active' : 'passive';
  }
  schema = fresh;
  const { analyst } = schema;
  showIdentity(schema.server, 'Signed in as ', asker(analyst?.name ?? ''));
  budget.hidden = !analyst;
  if (analyst) {
    fill(budget, el('h2', {}, 'Your privacy budget'),
      el('p', {}, el('span.big', {}, exact(analyst.remaining)), ` of ${exact(analyst.budget)} left`),
      meter(analyst.remaining, analyst.budget));
  }
  fill(users, schema.users.map(userView), schema.absent.map((name) =>
    el('li', {}, el('div.row', {}, el('strong.grow', {}, name), badge('Absent', 'bad')))));
  fill(columns, schema.columns.length
    ? schema.columns.map(columnView)
    : el('li.muted', {}, 'They are known once a user is connected.'));
  maxRowsField.hidden = !person();
  if (!sql.value && shownKind === 'sql' && schema.columns.length) sql.value = firstQuery();
  explain();
});

function pastView({ id, time, analyst, query, ...cost }) {
  const body = el('div');
  const ontoggle = () =>
    body.querySelector('.release') ||
    call(`releases/${id}`).then(
      (release) => fill(body, releaseView(release)),
      (error) => fill(body, el('p.error', {}, describe(error))));
  return el('li', {},
    el('code', {}, query),
    muted(when(time), ' · ', asker(analyst), ` · ${price(cost)}`),
    el('details', { ontoggle }, el('summary', {}, 'Result'), body));
}

const past = pagedList({
  load: async (before) => {
    const { releases, next } = await call(`releases?limit=10${before ? `&before=${before}` : ''}`);
    return { items: releases, next };
  },
  draw: pastView,
  empty: 'Nothing has been released yet.',
});

const form = el('form.card', { onsubmit: onRun, oninput: onEdit, noValidate: true },
  el('div.row', {}, el('h2.grow', {}, 'Ask a question'), kind),
  sql,
  whereField,
  el('label', {}, 'Purpose', purpose),
  el('div.row.fields', {},
    el('label', {}, 'Epsilon', epsilon), el('label', {}, 'Delta', delta), maxRowsField,
    el('label', {}, 'Security', security),
    el('span.grow'), run),
  forecast);
sql.onkeydown = (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
};

const update = start({
  hint: 'Use the token that the server’s operator gave you.',
  columns: [
    el('div.stack', {}, form, outcome, el('div', { id: 'past' }, card('Past releases', past.elements))),
    el('div.stack', {}, budget, card('Users', users), card('Columns of the table “data”', columns)),
  ],
  refresh: () => Promise.all([call('schema').then(showSchema), past.refresh()]),
});
