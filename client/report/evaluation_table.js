// Shows one page of the evaluations at a time, sorted by the heading that was clicked last.
"use strict";

const pageSize = 25;
const allRows = JSON.parse(document.getElementById("rows").textContent);
// Those that parallel_coordinates.js has not filtered out.
let rows = allRows;
const table = document.getElementById("evaluations");
const headings = [...table.tHead.rows[0].cells];
const previous = document.getElementById("previous");
const next = document.getElementById("next");
let first = 0;

function showFrom(start) {
  first = start;
  const end = Math.min(first + pageSize, rows.length);
  table.tBodies[0].replaceChildren();
  for (const row of rows.slice(first, end)) {
    const line = table.tBodies[0].insertRow();
    line.classList.toggle("chosen", String(row[0]) === table.dataset.best);
    for (const value of row) line.insertCell().textContent = value;
  }
  document.getElementById("range").textContent =
    `${Math.min(first + 1, end)} to ${end} of ${rows.length}${rows.length < allRows.length ? " in the chosen ranges" : ""}.`;
  previous.disabled = first === 0;
  next.disabled = end === rows.length;
}

function sortBy(column) {
  const descending = headings[column].getAttribute("aria-sort") === "ascending";
  for (const heading of headings) heading.removeAttribute("aria-sort");
  headings[column].setAttribute("aria-sort", descending ? "descending" : "ascending");
  const order = (upper, lower) => {
    const [a, b] = [upper[column], lower[column]];
    // Empty cells go last in either direction.
    if (a === null || b === null) return (a === null) - (b === null);
    return ((a > b) - (a < b)) * (descending ? -1 : 1);
  };
  for (const each of new Set([allRows, rows])) each.sort(order);
  showFrom(0);
}

headings.forEach((heading, column) => heading.addEventListener("click", () => sortBy(column)));
previous.addEventListener("click", () => showFrom(first - pageSize));
next.addEventListener("click", () => showFrom(first + pageSize));
sortBy(0);
