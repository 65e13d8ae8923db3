/** @typedef {{ segments: number, total: number, html: string }} Row */
/** @typedef {{ folder: string, files: number, matches: Row[], dropped: Row[] }} Answer */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const q = /** @type {HTMLInputElement} */ (element("q"));
const f = /** @type {HTMLInputElement} */ (element("f"));

/** @type {(n: number, one: string, many?: string) => string} */
const count = (n, one, many = `${one}s`) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;

/**
 * The path is safe as HTML: seg_highlight's `html` option has escaped all but the marks.
 * @type {(row: Row, note?: string) => string}
 */
const item = (row, note = "") =>
  `<li><span class="segments" title="segments">${row.segments}</span><code>${row.html}</code><small>${note}</small></li>`;

/** @param {Answer} answer */
function show({ folder, files, matches, dropped }) {
  const kept = matches[0]?.total ?? 0;
  const cut = dropped.reduce((sum, row) => sum + row.total, 0);
  const shown = kept > matches.length ? `, the best ${matches.length} shown` : "";
  element("folder").textContent = `${count(files, "file")} in ${folder}/`;
  element("matches-title").textContent = count(kept, "match", "matches") + shown;
  element("matches").innerHTML = matches.map((row) => item(row)).join("");
  element("dropped-title").textContent = cut ? `${cut.toLocaleString("en")} dropped for needing more segments` : "";
  element("dropped").innerHTML = dropped
    .map((row) => item(row, row.total > 1 ? `and ${(row.total - 1).toLocaleString("en")} more` : ""))
    .join("");
}

const request = () => `search?${new URLSearchParams({ q: q.value, f: f.value })}`;
let searching = false;

// One request at a time, then another if the input has moved on: fast typing neither queues work nor reorders answers.
async function search() {
  // The slider can always reach a segment for each character, which is plain subsequence search.
  f.max = String(Math.max(8, q.value.length));
  element("bound").textContent = f.value;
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
f.addEventListener("input", search);
await search();
