/** @typedef {{ path: string, score: number, html: string }} Row */
/**
 * `count` is the number of close matches, of which `close` holds the best.
 * @typedef {{
 *   folder: string, files: number, count: number, close: Row[], distant: Row[], dropped: Row[], reason: string
 * }} Answer
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const q = /** @type {HTMLInputElement} */ (element("q"));
const f = /** @type {HTMLInputElement} */ (element("f"));

/** @type {(n: number, one: string, many?: string) => string} */
const counted = (n, one, many = `${one}s`) => `${n ? n.toLocaleString("en") : "No"} ${n === 1 ? one : many}`;

/**
 * The path is safe as HTML: seg_score_highlight's `html` option has escaped all but the marks.
 * @type {(row: Row, attributes?: string) => string}
 */
const item = (row, attributes = "") =>
  `<li ${attributes}><code>${row.html}</code><small title="score">${row.score.toFixed(2)}</small></li>`;

/** @type {(row: Row, index: number) => string} */
const option = (row, index) => item(row, `id="match-${index}" role="option"`);

/**
 * The rows that can be chosen: the close matches, and then the distant ones.
 * @type {Row[]}
 */
let rows = [];
let chosen = 0;

/** @param {number} index */
function choose(index) {
  chosen = index;
  const items = [...element("matches").children, ...element("distant").children];
  items.forEach((li, i) => li.setAttribute("aria-selected", String(i === chosen)));
  q.setAttribute("aria-activedescendant", items[chosen]?.id ?? "");
  element("hint").textContent = rows.length ? "↑ ↓ to choose, Enter to copy" : "";
}

async function copy() {
  try {
    await navigator.clipboard.writeText(rows[chosen].path);
    element("hint").textContent = "Copied";
  } catch {
    element("hint").textContent = "The browser does not allow copying";
  }
}

/** @param {KeyboardEvent} event */
async function onKey(event) {
  // While an input method composes a character, these keys are its own.
  if (event.isComposing || !rows.length) return;
  if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    event.preventDefault();
    choose((chosen + (event.key === "ArrowDown" ? 1 : rows.length - 1)) % rows.length);
    element(`match-${chosen}`).scrollIntoView({ block: "nearest" });
  } else if (event.key === "Enter") {
    await copy();
  }
}

/** @param {Answer} answer */
function show({ folder, files, count, close, distant, dropped, reason }) {
  rows = [...close, ...distant];
  element("folder").textContent = `${counted(files, "file")} in ${folder}/`;
  const title = rows.length ? counted(count, "close match", "close matches") : "No matches";
  element("matches-title").textContent = count > close.length ? `The best ${close.length} of ${title}` : title;
  element("reason").textContent = reason;
  const options = rows.map(option);
  element("matches").innerHTML = options.slice(0, close.length).join("");
  element("distant-section").hidden = !distant.length;
  element("distant").innerHTML = options.slice(close.length).join("");
  element("dropped-section").hidden = !dropped.length;
  element("dropped").innerHTML = dropped.map((row) => item(row)).join("");
  choose(0);
}

// The right end of the slider is no bound at all.
const bound = () => (f.value === f.max ? "" : f.value);
const request = () => `search?${new URLSearchParams({ q: q.value, f: bound() })}`;
let searching = false;

// One request at a time, then another if the input has moved on: fast typing neither queues work nor reorders answers.
async function search() {
  element("bound").textContent = bound() || "any";
  if (searching) return;
  searching = true;
  const asked = request();
  try {
    const response = await fetch(asked);
    if (!response.ok) throw new Error(await response.text());
    show(await response.json());
    element("error").textContent = "";
  } catch (error) {
    element("error").textContent = `The search failed. ${error}`;
  }
  searching = false;
  if (request() !== asked) await search();
}

q.addEventListener("input", search);
q.addEventListener("keydown", onKey);
f.addEventListener("input", search);
await search();
