/** An element with these attributes and children. A child that is a string stays text. */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export const button = (label, click) => make("button", { type: "button", click }, label);

/** Leave unchanged text alone, or a screen reader would read it again. */
export function setText(element, text) {
  const tidy = text.replace(/ +/g, " ").trim();
  if (element.textContent !== tidy) element.textContent = tidy;
}

export function table(caption, heads, rows) {
  const row = ([head, ...cells]) =>
    make("tr", {}, make("th", { scope: "row" }, head), ...cells.map((c) => make("td", {}, c)));
  const top = make(
    "tr",
    {},
    make("td"),
    ...heads.map((head) => make("th", { scope: "col" }, head)),
  );
  const body = [...(heads.length ? [top] : []), ...rows.map(row)];
  return make("div", {}, make("table", {}, make("caption", {}, caption), ...body));
}
