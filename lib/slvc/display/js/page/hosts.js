// The two ways in: anywidget's, and the static site's.

import { mount } from "./simulator.js";

export function render({ model, el }) {
  return mount(el, model.get("spec"));
}

/** The site holds each declaration in an attribute, with a still that stays for printing. */
export function mountAll() {
  for (const host of document.querySelectorAll("[data-simulator]")) {
    mount(host, JSON.parse(host.dataset.simulator));
  }
}
