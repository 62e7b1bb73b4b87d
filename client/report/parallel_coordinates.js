// Draws each evaluation as a line across an axis for each variable and output. A drag along an axis
// keeps only the designs in that range, here and in the table. It follows evaluation_table.js.
"use strict";

const picture = document.getElementById("parallel");
const [plotTop, plotHeight, margin] = [56, 240, 55];
const axes = JSON.parse(picture.dataset.axes).map(([column, isLogarithmic]) => {
  const axis = { column, scale: isLogarithmic ? Math.log : (value) => value, low: Infinity, high: -Infinity };
  if (typeof allRows[0][column] === "string") {
    axis.options = [...new Set(allRows.map((row) => row[column]))];
    const scale = (value) => typeof value === "string" ? axis.options.indexOf(value) : value;
    return { ...axis, scale, low: 0, high: axis.options.length - 1 };
  }
  for (const row of allRows) {
    if (row[column] === null || !Number.isFinite(axis.scale(row[column]))) continue;
    [axis.low, axis.high] = [Math.min(axis.low, row[column]), Math.max(axis.high, row[column])];
  }
  return axis;
}).filter((axis) => axis.low < axis.high);
const spacing = Math.max(80, 900 / Math.max(axes.length - 1, 1));
const width = 2 * margin + spacing * Math.max(axes.length - 1, 0);
picture.setAttribute("viewBox", `0 0 ${width} ${plotTop + plotHeight + 22}`);
picture.style.minWidth = `${0.8 * width}px`;

function addShape(tag, attributes, text = "") {
  const shape = document.createElementNS(picture.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return picture.appendChild(shape);
}

// NaN where the row has no value.
function heightOf(axis, row) {
  const [low, high, value] = [axis.low, axis.high, row[axis.column] ?? NaN].map(axis.scale);
  return plotTop + plotHeight * (high - value) / (high - low);
}

function lineOf(row) {
  let pen = "M";
  return axes.map((axis) => {
    const y = heightOf(axis, row);
    const step = Number.isFinite(y) ? `${pen}${axis.x} ${y.toFixed(0)}` : "";
    pen = step ? "L" : "M";
    return step;
  }).join("");
}

const styles = ["hidden", "pending", "failed", "infeasible", "feasible", "best"];
const paths = Object.fromEntries(styles.map((style) => [style, addShape("path", { class: `designs ${style}` })]));

function styleOf(row) {
  if (String(row[0]) === table.dataset.best) return "best";
  const status = row[2].split(",")[0];
  return status === "ok" ? "feasible" : styles.includes(status) ? status : "pending";
}

function filter() {
  const isKept = (row) => axes.every(({ range, ...axis }) =>
    !range || (heightOf(axis, row) >= range[0] && heightOf(axis, row) <= range[1]));
  const lines = Object.fromEntries(styles.map((style) => [style, new Set()]));
  rows = allRows.filter(isKept);
  const kept = new Set(rows);
  for (const row of allRows) lines[kept.has(row) ? styleOf(row) : "hidden"].add(lineOf(row));
  for (const style of styles) paths[style].setAttribute("d", [...lines[style]].join(""));
  for (const { brush, range } of axes) {
    brush.setAttribute("y", range ? range[0] : 0);
    brush.setAttribute("height", range ? range[1] - range[0] : 0);
  }
  showFrom(0);
}

function addAxis(axis, place) {
  const x = (axis.x = Math.round(margin + place * spacing));
  const figure = (value) => axis.options?.[value] ?? String(Number(value.toPrecision(4)));
  addShape("path", { class: "axis", d: `M${x} ${plotTop}v${plotHeight}` });
  // Every other name stands higher, so that long ones have room.
  addShape("text", { class: "name", x, y: place % 2 && spacing < 130 ? 14 : 30 }, headings[axis.column].textContent.trim());
  addShape("text", { x, y: plotTop - 8 }, figure(axis.high));
  addShape("text", { x, y: plotTop + plotHeight + 16 }, figure(axis.low));
  for (let k = 1; axis.options && k < axis.high; ++k) addShape("text", { x, y: plotTop + plotHeight * (1 - k / axis.high) - 3 }, figure(k));
  axis.brush = addShape("rect", { class: "brush", x: x - 7, width: 14 });
  const handle = addShape("rect", { class: "handle", x: x - 18, width: 36, y: plotTop - 6, height: plotHeight + 12 });
  const heightAt = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse()).y;
  handle.addEventListener("pointerdown", (down) => {
    down.preventDefault();
    const start = heightAt(down);
    const follow = (event) => {
      const end = heightAt(event);
      axis.range = Math.abs(end - start) < 3 ? undefined : [Math.min(start, end), Math.max(start, end)];
      filter();
      if (event.type !== "pointermove") window.onpointermove = window.onpointerup = null;
    };
    window.onpointermove = window.onpointerup = follow;
  });
}

axes.forEach(addAxis);
filter();
