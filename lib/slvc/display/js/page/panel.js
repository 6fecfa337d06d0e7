// One view on the page: its title, key and canvas.

import { Plot } from "../views/plot.js";
import { make } from "./dom.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function panel(name, view, session) {
  const canvas = make("canvas", { role: "img", class: view.tall ? "slvc-tall" : "" });
  const key = make("div", { class: "slvc-key", "aria-hidden": true });
  const title = make("div", { class: "slvc-title" }, view.title);
  let plot = null;
  let keyed = "";

  if (view.pick) {
    canvas.tabIndex = 0;
    canvas.addEventListener("click", (event) => {
      session.place(view.pick(session.scene, plot.toData([event.offsetX, event.offsetY])));
    });
    canvas.addEventListener("keydown", (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      event.stopPropagation(); // or the site would turn the page
      session.place(view.nudge(session.scene, ARROWS[event.key]));
    });
  }

  function drawKey(colours) {
    const entries = view.key(session, colours);
    if (keyed === JSON.stringify(entries)) return;
    keyed = JSON.stringify(entries);
    const mark = (colour, shape) => make("i", { class: `slvc-${shape}`, style: `color:${colour}` });
    key.replaceChildren(...entries.map(([text, ...how]) => make("span", {}, mark(...how), text)));
  }

  return {
    element: make("div", { class: "slvc-view", "data-view": name }, title, canvas, key),
    moves: view.moves,
    describe: () => view.describe(session),
    label: () => canvas.setAttribute("aria-label", view.describe(session)),
    draw(colours) {
      drawKey(colours);
      if (!canvas.clientWidth) return;
      plot = new Plot(canvas, canvas.clientWidth, canvas.clientHeight, colours);
      view.draw(plot, session);
    },
  };
}
