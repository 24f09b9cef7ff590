// SPDX-License-Identifier: LGPL-2.1-or-later

import { find, mark, showList, write } from "./dom.js";

/**
 * Each point is the lowest and the highest value; below and above list those off the scale.
 * @typedef {{field: string, low: number, high: number, limits: number[], urgent: number[],
 *   ticks: [number, string][], outages: [number, number][], points: (number[] | null)[],
 *   below: number[], above: number[]}} Chart
 * @typedef {{title: string, ticks: number[]}} Axis
 * @typedef {{x: Axis, y: Axis, parts: {name: string, label: string, spots: number[][]}[]}} Plot
 */

/**
 * Labels the lines of the limits. The urgent ones have a column of their own, so that two close
 * limits can both be read.
 * @param {HTMLElement} parent
 * @param {Chart} chart
 * @param {(value: number) => number} y
 */
function showLevels(parent, chart, y) {
  showList(parent, "tick", [...new Set([...chart.limits, ...chart.urgent])], (label, limit) => {
    label.classList.toggle("outer", chart.urgent.includes(limit));
    label.style.top = `${y(limit)}%`;
    label.textContent = String(limit);
  });
}

/**
 * @param {HTMLElement} figure
 * @param {Chart} chart
 * @param {import("./dom.js").Words} words
 */
export function showChart(figure, chart, words) {
  const x = (/** @type {number} */ i) => (100 * i) / (chart.points.length - 1);
  const y = (/** @type {number} */ value) =>
    100 * Math.min(Math.max((chart.high - value) / (chart.high - chart.low), 0), 1);
  const offScale = [...chart.below, ...chart.above];
  const paths = {
    grid: chart.ticks.map(([place]) => `M${100 * place} 0V100`),
    gap: chart.outages.map(([from, to]) => `M${100 * from} 0H${100 * to}V100H${100 * from}Z`),
    shade: offScale.map((i) => `M${x(i)} 0V100`),
    edge: [...chart.below.map((i) => `M${x(i)} 93V100`), ...chart.above.map((i) => `M${x(i)} 0V7`)],
    first: chart.limits.map((limit) => `M0 ${y(limit)}H100`),
    urgent: chart.urgent.map((limit) => `M0 ${y(limit)}H100`),
    line: chart.points.map((point, i) =>
      point ? `${chart.points[i - 1] ? "L" : "M"}${x(i)} ${y(point[1])}V${y(point[0])}` : "",
    ),
  };

  mark(figure, "class", chart.field);
  write(figure, ".title", words[chart.field]);
  write(figure, ".off-scale", offScale.length ? words.offScale : "");
  write(figure, ".outage", chart.outages.length ? words.outage : "");
  write(figure, ".low", chart.low);
  write(figure, ".high", chart.high);
  for (const [name, steps] of Object.entries(paths)) {
    mark(find(figure, `path.${name}`), "d", steps.join(""));
  }
  showLevels(find(figure, ".levels"), chart, y);
  showList(find(figure, ".ticks"), "tick", chart.ticks, (tick, [place, label]) => {
    tick.style.left = `${100 * place}%`;
    tick.textContent = label;
  });
}

/**
 * Draws the dissociation curve, which the server has laid out.
 * @param {HTMLElement} figure
 * @param {Plot} plot
 */
export function showPlot(figure, { x, y, parts }) {
  const places = (/** @type {Axis} */ { ticks }) =>
    ticks.map((_, i) => (100 * i) / (ticks.length - 1));
  const grid = [...places(x).map((at) => `M${at} 0V100`), ...places(y).map((at) => `M0 ${at}H100`)];

  mark(find(figure, "path.grid"), "d", grid.join(""));
  for (const { name, spots } of parts) {
    const areDots = name === "pairs" || name === "present";
    const steps = spots.map((spot, i) => (areDots ? `M${spot}h0` : `${i ? "L" : "M"}${spot}`));

    mark(find(figure, `path.${name}`), "d", steps.join(""));
  }
  for (const [name, axis] of Object.entries({ x, y })) {
    write(figure, `.${name}-title`, axis.title);
    showList(find(figure, `.${name}`), "tick", axis.ticks, (label, tick) => {
      label.textContent = String(tick);
    });
  }
  const drawn = parts.filter(({ spots }) => spots.length).reverse();
  showList(find(figure, ".legend"), "tick", drawn, (item, { name, label }) => {
    mark(item, "class", name);
    item.textContent = label;
  });
}
