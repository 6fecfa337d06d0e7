// The book's colours (style.py), with the darkest lifted for a dark page.

const SHARED = { "Lotka-Volterra": "#0072B2", Moran: "#D55E00", corrected: "#AA4499" };

export const LIGHT = {
  ...SHARED,
  types: ["#332288", "#E69F00", "#009E73", "#56B4E9", "#882255", "#CC79A7"],
  ground: "#ffffff",
  ink: "#1a1a1a",
  grey: "#808080",
  faint: "#0000001a",
};

const DARK = {
  ...SHARED,
  "Lotka-Volterra": "#3D9BD9",
  corrected: "#E58AD6",
  types: ["#8F7FF0", "#E69F00", "#009E73", "#56B4E9", "#C23B7E", "#EDB5D5"],
  ground: "#14181e",
  ink: "#e8e8e8",
  grey: "#9a9a9a",
  faint: "#ffffff24",
};

/** Every host marks its theme differently, but on a dark page the text is light. */
export function coloursFor(element) {
  const [red, green, blue] = getComputedStyle(element).color.match(/[\d.]+/g) ?? [];
  return Number(red) + Number(green) + Number(blue) > 384 ? DARK : LIGHT;
}

/** Entries of a view's key: the text, the colour, and the mark's shape. */
export const typeKey = (scene, colours) => scene.names.map((n, a) => [n, colours.types[a], "box"]);

export const laneKey = (scene, colours) =>
  scene.lanes.map(({ name }) => [name, colours[name], "box"]);
