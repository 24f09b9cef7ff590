// SPDX-License-Identifier: LGPL-2.1-or-later

// Zooms the chart of a night's report, whose unit across is a second, and marks an event on it.
(() => {
  "use strict";

  const SHORTEST = 30;
  // The seconds shown on each side of an event, and the pixels by which a click may stray.
  const CONTEXT = 90;
  const SLACK = 4;
  const STEPS = [5, 10, 30, 60, 120, 300, 600, 1800, 3600];
  const chart = /** @type {HTMLElement} */ (document.getElementById("night"));
  const first = Number(chart.dataset.from);
  const last = Number(chart.dataset.to);
  let from = first;
  let span = last - first;
  const mark = Object.assign(document.createElement("div"), { className: "mark", hidden: true });
  const caption = Object.assign(document.createElement("p"), { id: "chosen" });
  /** @type {number[]} */
  let marked = [];

  /**
   * @param {HTMLElement} link one in the list of events
   * @returns {number[]} the event's start and end
   */
  function getTimes(link) {
    return [Number(link.dataset.from), Number(link.dataset.to)];
  }

  /**
   * @param {number} time
   * @param {number} step
   * @returns {HTMLElement}
   */
  function makeTick(time, step) {
    const tick = document.createElement("i");
    const hours = Math.floor(time / 3600);
    const rest = new Date(1000 * time).toISOString().slice(13, step < 60 ? 19 : 16);

    tick.style.left = `${(100 * (time - from)) / span}%`;
    tick.appendChild(document.createElement("b")).textContent =
      ("clock" in chart.dataset ? hours % 24 : hours) + rest;
    return tick;
  }

  /**
   * @param {number} middle
   * @param {number} length
   */
  function show(middle, length) {
    span = Math.min(Math.max(length, SHORTEST), last - first);
    from = Math.min(Math.max(middle - span / 2, first), last - span);
    for (const lane of chart.querySelectorAll("svg")) {
      lane.setAttribute("viewBox", `${from} 0 ${span} ${lane.viewBox.baseVal.height}`);
    }

    const step =
      STEPS.find((s) => 10 * s >= span) ?? 3600 * 2 ** Math.ceil(Math.log2(span / 36000));
    const ticks = [];
    for (let time = Math.ceil(from / step) * step; time <= from + span; time += step) {
      ticks.push(makeTick(time, step));
    }
    chart.querySelector(".axis")?.replaceChildren(...ticks);

    const [left, right] = marked.map((time) => Math.min(Math.max((time - from) / span, 0), 1));
    mark.hidden = !(left < right);
    mark.style.left = `${100 * left}%`;
    mark.style.width = `${100 * (right - left)}%`;
  }

  /** @param {HTMLElement} link */
  function choose(link) {
    const row = /** @type {HTMLTableRowElement} */ (link.closest("tr"));
    const titles = row.closest("table")?.rows[0].cells;

    document.querySelector(".chosen")?.classList.remove("chosen");
    row.classList.add("chosen");
    caption.textContent = [...row.cells]
      .map((cell, i) => `${titles?.[i].textContent}: ${cell.textContent}`)
      .join(" · ");
    marked = getTimes(link);
    show((marked[0] + marked[1]) / 2, marked[1] - marked[0] + 2 * CONTEXT);
    caption.scrollIntoView({ block: "nearest" });
  }

  /**
   * Chooses the event under the pointer, or the nearest within a few pixels.
   * @param {MouseEvent} click
   * @param {Element} strip the chart, or one of its hours
   */
  function chooseAt(click, strip) {
    const view = /** @type {SVGSVGElement} */ (strip.querySelector("svg")).viewBox.baseVal;
    const time = view.x + view.width * locate(click, strip);
    let least = (SLACK * view.width) / strip.clientWidth;
    let nearest;

    for (const link of document.querySelectorAll("a")) {
      const [start, end] = getTimes(link);
      const distance = Math.max(start - time, time - end);

      if (distance < least) {
        [least, nearest] = [distance, link];
      }
    }
    if (nearest) {
      choose(nearest);
    }
  }

  /**
   * @param {MouseEvent} event
   * @param {Element} strip
   * @returns {number} how far across the chart it is, from 0 to 1
   */
  function locate(event, strip = chart) {
    const box = strip.getBoundingClientRect();

    return Math.min(Math.max((event.clientX - box.left) / box.width, 0), 1);
  }

  chart.addEventListener("pointerdown", (down) => {
    const selection = chart.appendChild(document.createElement("div"));
    const anchor = locate(down);

    selection.className = "selection";
    chart.setPointerCapture(down.pointerId);
    chart.onpointermove = (move) => {
      selection.style.left = `${100 * Math.min(anchor, locate(move))}%`;
      selection.style.width = `${100 * Math.abs(anchor - locate(move))}%`;
    };
    chart.onpointerup = (up) => {
      if (Math.abs(up.clientX - down.clientX) > SLACK) {
        show(from + (span * (anchor + locate(up))) / 2, span * Math.abs(anchor - locate(up)));
      } else {
        chooseAt(up, chart);
      }
    };
    chart.onlostpointercapture = () => {
      selection.remove();
      chart.onpointermove = chart.onpointerup = null;
    };
  });

  // Each button moves the middle by a share of the span, and scales the span.
  /** @type {Record<string, number[]>} */
  const moves = {
    in: [0, 0.5],
    out: [0, 2],
    earlier: [-0.5, 1],
    later: [0.5, 1],
    all: [0, Infinity],
  };
  document.addEventListener("click", (click) => {
    const target = /** @type {Element} */ (click.target);
    const hour = target.closest(".hours .chart");

    if (target instanceof HTMLButtonElement) {
      const [shift, factor] = moves[target.value];

      show(from + span * (0.5 + shift), span * factor);
    } else if (target instanceof HTMLAnchorElement) {
      click.preventDefault();
      choose(target);
    } else if (hour) {
      chooseAt(click, hour);
    }
  });
  chart.append(mark);
  chart.before(caption);
  document.getElementById("zoom")?.removeAttribute("hidden");
})();
