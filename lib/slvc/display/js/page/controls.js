// The sliders, buttons and seed. Each control has an `element`, and a `refresh` if it can change.

import { figures, range, roundUp } from "../numbers.js";
import { evaluate } from "../scene.js";
import { SEEDS } from "../session.js";
import { button, make, setText } from "./dom.js";

const ROUND = [
  ...range(20).map((k) => 1 + k / 20),
  ...range(30).map((k) => 2 + k / 10),
  ...range(25).map((k) => 5 + k / 5),
];

/** A slider's values: close enough to feel continuous, and round, so that a text can name them. */
function valuesOf({ low, high, start, whole, log }) {
  const step = whole && high - low < 1000 ? 1 : roundUp((high - low) / 250, [1, 2, 5, 10]);
  const decades = log && range(Math.ceil(Math.log10(high / low)) + 1);
  const grid = log
    ? decades.flatMap((k) => ROUND.map((x) => x * 10 ** (Math.floor(Math.log10(low)) + k)))
    : range(Math.ceil((high - low) / step)).map((k) => (Math.ceil(low / step) + k) * step);
  const tidy = grid.map((x) => (whole ? Math.round(x) : Number(x.toPrecision(12))));
  const inside = tidy.filter((x) => x > low && x < high);
  return [...new Set([low, high, start, ...inside])].sort((a, b) => a - b);
}

export function slider(scale, onChange, write = (value) => figures(value, 4)) {
  const { label, start } = scale;
  const values = valuesOf(scale);
  const positions = { min: 0, max: values.length - 1, value: values.indexOf(start) };
  const input = make("input", { type: "range", ...positions, "aria-label": label });
  const shown = make("span", { class: "slvc-value", "aria-hidden": true });
  const show = (value) => {
    shown.textContent = write(value);
    input.setAttribute("aria-valuetext", write(value));
  };
  input.addEventListener("input", () => {
    show(values[input.value]);
    onChange(values[input.value]);
  });
  show(start);
  return make("label", { class: "slvc-slider" }, make("span", {}, label), shown, input);
}

export function buttons(session) {
  const toggle = button("Play", () => (session.busy ? session.pause() : session.play()));
  toggle.className = "slvc-play";
  const all = [
    button("Step", () => session.step()),
    toggle,
    button("Reset", () => session.reset()),
    button("Run 100", () => session.runMany(100)),
    ...session.spec.kicks.map(([label, change]) =>
      button(label, () => session.kick(evaluate(change, session.values))),
    ),
  ];
  return {
    element: make("div", { class: "slvc-buttons" }, ...all),
    refresh() {
      setText(toggle, session.busy ? "Pause" : "Play");
      for (const one of all) one.disabled = Boolean(session.problem);
    },
  };
}

export function settings(session) {
  const scale = { label: "Speed", low: 0.01, high: 100, start: 1, log: true };
  const speed = slider(
    scale,
    (value) => Object.assign(session, { speed: value }),
    (value) => `× ${figures(value)}`,
  );
  const field = make("input", { type: "text", inputmode: "numeric", autocomplete: "off" });
  const complaint = make("p", { class: "slvc-caution", role: "alert" });
  let shown = null;
  const complain = (words) => {
    setText(complaint, words);
    field.setAttribute("aria-invalid", Boolean(words));
  };
  const apply = () => {
    const text = field.value.trim();
    const good = /^\d+$/.test(text) && Number(text) < SEEDS;
    const fault = text ? `“${text}” is not one` : "the field is empty";
    complain(good ? "" : `The seed must be a whole number of up to nine digits, and ${fault}.`);
    if (good) session.reset(Number(text));
  };
  field.addEventListener("change", apply);
  // Enter on an unchanged seed fires no change, and is how a reader replays a run.
  field.addEventListener("keydown", (event) => event.key === "Enter" && apply());
  const seed = make("label", { class: "slvc-seed" }, "Seed", field);
  return {
    element: make("div", { class: "slvc-sliders" }, speed, seed, complaint),
    refresh() {
      if (shown === session.seed || (field.matches(":focus") && session.playing)) return;
      shown = session.seed;
      field.value = shown;
      complain("");
    },
  };
}
