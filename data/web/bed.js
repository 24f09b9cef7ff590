// SPDX-License-Identifier: LGPL-2.1-or-later

import { showChart, showPlot } from "./chart.js";
import { find, instantiate, mark, showItems, showList, showName, write } from "./dom.js";

/**
 * The tiles of a large ward lack what is optional here.
 * @typedef {import("./dom.js").Words} Words
 * @typedef {number | null} Maybe
 * @typedef {{field: string, text: string, alarm?: number, unit?: string, value?: Maybe,
 *   below?: Maybe, low?: Maybe, high?: Maybe, urgent_low?: Maybe, urgent_high?: Maybe,
 *   uncertainty_text?: string, note?: string}} Vital
 * @typedef {{priority: number, audible: number, text: string, banner: string,
 *   silence_text: string}} Alarm
 * @typedef {{name: string, awaited?: boolean, replay?: boolean, dismissible?: boolean,
 *   vitals: Vital[], alarm?: Alarm | null, quality?: Maybe, signal?: string, marks?: string,
 *   profile?: string, step?: string, findings?: string, caution?: string, pulseless?: boolean}} Tile
 * @typedef {{first: number, points: Maybe[]}} Pleth
 * @typedef {{start: string, priority: number, text: string, length: string,
 *   active: boolean}} Episode
 * @typedef {{name: string, span: number, charts: import("./chart.js").Chart[],
 *   plot?: import("./chart.js").Plot, since?: string, history: Episode[]}} Past
 */

const POINTS_PER_S = 50;
const SPAN = 6 * POINTS_PER_S;
// A little fast, so that it makes up for a hiccup.
const SWEEP_PACE = 1.02 * POINTS_PER_S;
const ERASED = 10;
const LONGEST_LAG = 2 * POINTS_PER_S;
const FROZEN_MS = 3000;
const UPSTROKE = 20;
export const LOST_PRIORITY = 2;
const LARGE = ["spo2", "pulse_rate", "svo2"];

/**
 * @param {HTMLElement} element
 * @param {Vital} vital
 * @param {Words} words
 */
function showVital(element, vital, words) {
  const { field, text, alarm = 0, urgent_low: lowest, urgent_high: highest } = vital;
  const arrow = ["▼", "", "▲"][Math.sign(alarm) + 1];

  mark(element, "class", `vital ${field} ${LARGE.includes(field) ? "large" : "minor"}`);
  mark(element, "data-priority", Math.abs(alarm));
  write(element, ".label", `${words[field]} ${vital.unit ?? ""} ${arrow}`);
  write(element, ".highest", highest ?? "");
  write(element, ".high", vital.high === highest ? "" : (vital.high ?? ""));
  write(element, ".low", vital.low === lowest ? "" : (vital.low ?? ""));
  write(element, ".lowest", lowest ?? "");
  write(element, ".value", text);
  write(element, ".uncertainty", vital.uncertainty_text ?? "");
  write(element, ".note", vital.note ?? "");
  element.style.setProperty("--letters", String(vital.note?.length || 1));
  // There is room for three digits, and the sign of a bound is wider than one.
  element.style.setProperty("--fit", String(/^[<>]/.test(text) ? 2.7 / text.length : 1));
}

/** A silence that this page keeps by itself. */
export class Silence {
  static #SECONDS = 120;
  #until = 0;

  begin() {
    this.#until = performance.now() + 1000 * Silence.#SECONDS;
  }

  end() {
    this.#until = 0;
  }

  /**
   * @param {Words} words
   * @returns {string} Empty once it is over.
   */
  describe(words) {
    const left = Math.ceil((this.#until - performance.now()) / 1000);
    const time = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    return left > 0 ? `${words.silencedHere} ${time}` : "";
  }
}

export class Bed {
  element = instantiate("bed");
  /** @type {Tile} */
  data = { name: "", vitals: [] };
  /** @type {Map<number, Maybe>} */
  #points = new Map();
  /** The run of the server that last told of it. */
  run = "";
  /** The server has started anew without it, so this page alone alarms for it. */
  isMissing = false;
  /** For an alarm that the server cannot silence. */
  silence = new Silence();
  /** @type {Tile} What the server last said. */
  #heard = this.data;
  #end = 0;
  #sweep = 0;
  #movedAt = -Infinity;
  #isBlank = true;
  #beatAt = -Infinity;
  #hasFallen = false;

  /** Whether a patient has been seen in it. */
  get isLive() {
    return !this.data.awaited && !this.data.replay;
  }

  /**
   * @param {Tile} data
   * @param {Words} words
   */
  show(data, words) {
    this.#heard = data;
    this.isMissing = false;
    this.silence.end();
    this.#showTile(data, words);
  }

  /**
   * @param {Tile} data
   * @param {Words} words
   */
  #showTile(data, words) {
    const { element } = this;
    const { alarm, signal, marks, profile, quality = null } = data;
    const bars = quality === null ? "" : "●".repeat(quality).padEnd(4, "○");

    this.data = data;
    showName(element, data.name);
    showItems(find(element, ".alarm"), { text: alarm === null ? words.alarmsOff : alarm?.banner });
    showItems(find(element, ".notes .items"), { signal, marks, profile });
    write(element, ".silence", words.silence);
    write(element, ".dismiss", words.dismiss);
    write(element, ".edit", words.limits);
    write(element, ".replay", data.replay ? words.replay : "");
    write(element, ".silenced", alarm?.silence_text ?? "");
    write(element, ".quality", bars && `${words.signal} ${bars}`);
    mark(find(element, "header"), "data-priority", alarm?.priority ?? 0);
    find(element, ".silence").hidden = !alarm?.audible;
    find(element, ".dismiss").hidden = !data.dismissible;
    showList(find(element, ".vitals"), "vital", data.vitals, (child, vital) =>
      showVital(child, vital, words),
    );
    element.classList.toggle("pulseless", !!data.pulseless);
    write(element, ".step", data.step ?? "");
    write(element, ".caution", data.caution ?? "");
    showList(find(element, ".findings"), "tick", data.findings?.split("\n") ?? [], (line, text) => {
      line.textContent = text;
    });
  }

  /**
   * Blanks the values, in the banner too, when nothing is heard of the bed. Its last alarms stay,
   * and sound again, since nothing will tell when their silence has run out.
   * @param {Words} words
   */
  showLost(words) {
    const { alarm, vitals } = this.#heard;
    const blank = { text: "--", value: null, below: null, uncertainty_text: "", note: "" };
    const priority = Math.max(alarm?.priority ?? 0, this.isMissing ? LOST_PRIORITY : 0);
    const texts = [
      ...(alarm?.text.split(" · ") ?? []),
      this.isMissing ? `!! ${words.missing}` : "",
    ];
    const text = [...new Set(texts)]
      .filter((item) => item.startsWith("!"))
      .sort((a, b) => b.indexOf(" ") - a.indexOf(" "))
      .join(" · ");
    const silenced = priority ? this.silence.describe(words) : "";
    const tile = {
      ...this.#heard,
      vitals: vitals.map((vital) => ({ ...vital, ...blank })),
      alarm: priority
        ? { priority, audible: silenced ? 0 : priority, text, banner: text, silence_text: silenced }
        : alarm,
      dismissible: this.isMissing,
      quality: null,
      signal: words.gone,
      step: undefined,
      findings: undefined,
    };

    if (JSON.stringify(tile) !== JSON.stringify(this.data)) this.#showTile(tile, words);
    mark(find(this.element, "path.present"), "d", "");
    this.#movedAt = -Infinity;
  }

  /**
   * @param {Past} past
   * @param {Words} words
   */
  showPast(past, words) {
    const spans = Object.keys(words).filter((key) => /^span\d/.test(key));

    write(this.element, ".history h2", words.history);
    write(this.element, ".since", past.since ? words.since.replace("%s", past.since) : "");
    showList(find(this.element, ".spans"), "span", spans, (button, key) => {
      mark(button, "data-span", key.slice(4));
      mark(button, "aria-pressed", key === `span${past.span}`);
      button.textContent = words[key];
    });
    showList(find(this.element, ".trends"), "chart", past.charts, (child, chart) =>
      showChart(child, chart, words),
    );
    this.element.classList.toggle("dissociation", !!past.plot);
    if (past.plot) showPlot(find(this.element, ".plot"), past.plot);
    showList(find(this.element, ".history ol"), "episode", past.history, (line, episode) => {
      mark(line, "data-level", episode.priority);
      write(line, "time", episode.start);
      write(line, ".what", episode.text);
      write(line, ".length", episode.length + (episode.active ? " …" : ""));
    });
  }

  /**
   * Moves the sweep. It waits where it meets the newest point, and so trails no more than the
   * bursts need.
   * @param {number} seconds Since the last frame.
   * @returns {Maybe} The saturation, if the sweep has passed a beat and both vitals are known.
   */
  advance(seconds) {
    const from = Math.floor(this.#sweep);
    const [spo2, pulse] = ["spo2", "pulse_rate"].map((name) =>
      this.data.vitals.find(({ field }) => field === name),
    );
    let hasBeat = false;

    this.#sweep = Math.min(this.#sweep + seconds * SWEEP_PACE, this.#end);
    if (this.#end - this.#sweep > LONGEST_LAG) this.#sweep = this.#end;
    if (!pulse?.value) return null;

    // The wave after the dicrotic notch comes too soon to be a beat.
    const gap = (0.6 * 60 * POINTS_PER_S) / pulse.value;
    for (let at = Math.max(from, this.#end - SPAN); at < Math.floor(this.#sweep); at++) {
      const value = this.#points.get(at) ?? 0;

      if (this.#hasFallen && value > UPSTROKE && Math.abs(at - this.#beatAt) > gap) {
        hasBeat = true;
        this.#beatAt = at;
      }
      this.#hasFallen = value < 0 || (this.#hasFallen && value <= UPSTROKE);
    }
    return hasBeat ? (spo2?.value ?? spo2?.below ?? null) : null;
  }

  draw() {
    const isFrozen = !!this.data.dismissible || performance.now() - this.#movedAt > FROZEN_MS;
    if (isFrozen && this.#isBlank) return;
    const canvas = /** @type {HTMLCanvasElement} */ (find(this.element, "canvas"));
    const pen = canvas.getContext("2d");
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);

    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    pen?.clearRect(0, 0, width, height);
    this.#isBlank = isFrozen;
    if (!pen || isFrozen || !height) return;

    pen.beginPath();
    let isDown = false;
    for (let number = Math.floor(this.#sweep) - SPAN + ERASED; number < this.#sweep; number++) {
      const value = this.#points.get(number) ?? NaN;
      const [x, y] = [((number % SPAN) / SPAN) * canvas.width, (0.5 - value / 220) * canvas.height];
      if (isDown && number % SPAN) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      isDown = !Number.isNaN(value);
    }
    Object.assign(pen, {
      strokeStyle: "#35d6ff",
      lineWidth: (canvas.clientHeight > 100 ? 3 : 2) * devicePixelRatio,
      lineJoin: "round",
    });
    pen.stroke();
  }

  /** @param {Pleth} pleth */
  takePleth(pleth) {
    const end = pleth.first + pleth.points.length;

    if (end !== this.#end) this.#movedAt = performance.now();
    if (end < this.#end) this.#points.clear();
    pleth.points.forEach((value, i) => this.#points.set(pleth.first + i, value));
    for (const number of this.#points.keys()) {
      if (number < end - SPAN - LONGEST_LAG) this.#points.delete(number);
    }
    this.#end = end;
  }
}
