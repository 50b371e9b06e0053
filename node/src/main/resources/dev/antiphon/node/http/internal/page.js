// What both consoles share: signing in, calling the API, and building elements.
// Every string becomes a text node. The content security policy forbids any other way.

const REFRESH_MILLIS = 3000;
const byId = (id) => document.getElementById(id);

/** Builds an element from "tag.class.class", its properties and its children. */
export function el(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  return fill(element, ...children);
}

/** Replaces an element's children, leaving out those that are false or absent. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** Builds an element of SVG. */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return fill(element, children);
}

export const card = (title, ...children) => el('section.card', {}, el('h2', {}, title), children);
export const muted = (...children) => el('p.muted', {}, children);
export const badge = (text, tone) => el(tone ? `span.badge.${tone}` : 'span.badge', {}, text);
export const button = (kind, text, onclick) =>
  el(kind ? `button.${kind}` : 'button', { type: 'button', onclick }, text);

export function meter(part, whole) {
  const filled = el('div');
  filled.style.width = `${whole > 0 ? Math.min(100, (100 * part) / whole) : 0}%`;
  return el('div.meter', {}, filled);
}

export const exact = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 15 });
export const brief = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });
export const price = ({ epsilon, delta }) =>
  `epsilon ${exact(Number(epsilon))}${delta ? ` and delta ${delta.toExponential()}` : ''}`;
export const gaussianPart = (part) =>
  part && [
    meter(part.epsilon - part.used, part.epsilon),
    muted(`Gaussian part: ${brief(part.used)} used of ${price(part)}`),
  ];
export const when = (time) =>
  time
    ? new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
    : 'time not recorded';

/** A name is set in bold, so that no analyst can pass for the operator. */
export function asker(name) {
  if (name === undefined) return 'analyst not recorded';
  return name === '' ? 'the server’s operator' : el('strong', {}, el('bdi', {}, name));
}

/** Returns a function that draws only what has changed, so a refresh keeps focus and selection. */
export function whenChanged(draw) {
  let shown;
  return (value) => {
    const text = JSON.stringify(value);
    if (text !== shown) {
      shown = text;
      draw(value);
    }
  };
}

export class ApiError extends Error {
  constructor(status, reply) {
    super(reply.message ?? `the answer was HTTP ${status}`);
    Object.assign(this, { status, reply });
  }
}

/** Returns the status and the JSON of a success. With a body it is a POST. */
export async function request(path, body) {
  const response = await fetch(`v1/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { Authorization: `Bearer ${sessionStorage.getItem('token')}` },
    body: body && JSON.stringify(body),
  });
  const reply = await response.json().catch((cause) => {
    if (response.ok) throw cause;
    return {};
  });
  if (!response.ok) throw new ApiError(response.status, reply);
  return { status: response.status, reply };
}

export const call = async (path, body) => (await request(path, body)).reply;
export const sleep = (millis) => new Promise((resolve) => setTimeout(resolve, millis));
export const describe = (error) =>
  error instanceof ApiError ? error.message : 'there is no answer; check that it is running';

export function showIdentity(party, ...who) {
  document.title = `${party} · Antiphon`;
  fill(byId('party'), party);
  fill(byId('who'), who);
}

function signOut(reason) {
  sessionStorage.removeItem('token');
  sessionStorage.setItem('reason', reason);
  location.reload();
}

function signIn(token) {
  if (!/^[!-~]+$/.test(token)) return signOut('That is not a token.');
  sessionStorage.setItem('token', token);
  location.reload();
}

/**
 * Shows the sign-in form, or the page, which it keeps fresh. A token lasts as long as the tab.
 * Returns a function that refreshes at once.
 */
export function start({ hint, columns, refresh }) {
  const takeToken = () => {
    const token = new URLSearchParams(location.hash.slice(1)).get('token');
    if (token) history.replaceState(null, '', location.pathname);
    return token;
  };
  const linked = takeToken();
  if (linked) sessionStorage.setItem('token', linked);
  addEventListener('hashchange', () => signIn(takeToken() ?? sessionStorage.getItem('token') ?? ''));

  const update = async () => {
    try {
      await refresh();
      byId('page').hidden = false;
      byId('trouble').hidden = true;
    } catch (error) {
      if (error.status === 401) return signOut('That token is wrong, or has been revoked.');
      fill(byId('trouble'), `This page is out of date: ${describe(error)}.`).hidden = false;
    }
  };
  if (sessionStorage.getItem('token')) {
    fill(byId('page'), columns);
    Object.assign(byId('sign-out'), { hidden: false, onclick: () => signOut('') });
    (async () => {
      for (let first = true; ; first = false) {
        if (first || !document.hidden) await update();
        await sleep(REFRESH_MILLIS);
      }
    })();
  } else {
    fill(byId('sign-in-hint'), hint);
    fill(byId('sign-in-error'), sessionStorage.getItem('reason'));
    sessionStorage.removeItem('reason');
    byId('sign-in').hidden = false;
    byId('token').focus();
    byId('sign-in').onsubmit = (event) => {
      event.preventDefault();
      signIn(byId('token').value.trim());
    };
  }
  return update;
}

/**
 * A list that shows the newest page, and older ones on request. It keeps the elements of items that
 * have not changed, so whatever is unfolded stays so.
 */
export function pagedList({ load, draw, empty }) {
  const list = el('ul.list');
  const problem = el('p.error');
  let pages = 1;
  let drawn = new Map();
  const refresh = async () => {
    const items = [];
    let next;
    for (let page = 0; page < pages && next !== null; page++) {
      const reply = await load(next);
      items.push(...reply.items);
      next = reply.next ?? null;
    }
    const fresh = new Map();
    for (const item of items) {
      const key = JSON.stringify(item);
      fresh.set(key, drawn.get(key) ?? draw(item));
    }
    if (!list.firstChild || [...fresh.keys()].join() !== [...drawn.keys()].join()) {
      fill(list, items.length ? [...fresh.values()] : el('li.muted', {}, empty));
    }
    drawn = fresh;
    older.hidden = next === null;
    fill(problem);
  };
  const older = button('', 'Show older', () => {
    pages++;
    refresh().catch((error) => fill(problem, describe(error)));
  });
  return { elements: [list, older, problem], refresh };
}
