// The widget of one control. Whatever comes from the board is set as text, never as markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Returns {node, update(control)}. `send(value, dragging)` asks for a new value.
export function widget(id, control, send) {
  const head = element("div", { className: "head" }, element("span", { className: "name" }, control.name));
  const range = control.high ? ` From ${control.low.toLocaleString("en")} to ${control.high.toLocaleString("en")}.` : "";
  const help = element("p", { className: "help", id: `help-${id}` }, control.help + range);
  const node = element("div", { className: "control" }, head, help);
  node.dataset.control = id;
  const update = (control.kind === "slider" ? sliders : field)(control, head, send);
  for (const input of node.querySelectorAll("input, select")) input.setAttribute("aria-describedby", help.id);
  return { node, update };
}

// A setting that may be left to its default, as an empty field is.
function field(control, head, send) {
  const chooses = control.kind === "choice";
  const input = chooses
    ? element("select", {}, ...["default", ...control.choices].map((choice) => element("option", {}, String(choice))))
    : element("input", { type: control.kind, step: "any" });
  input.ariaLabel = control.name;
  input.onchange = () => {
    if (chooses) send(control.choices[input.selectedIndex - 1] ?? null);
    else send(input.value === "" ? null : control.kind === "number" ? input.valueAsNumber : input.value);
  };
  head.append(input);
  return ({ value, planned }) => {
    if (chooses) return (input.selectedIndex = control.choices.indexOf(value) + 1);
    input.value = (Array.isArray(value) ? value[0] : value) ?? "";
    input.placeholder = typeof planned === "number" ? `${+planned.toFixed(1)}` : "default";
  };
}

// One slider for all colours, or one for each.
function sliders(control, head, send) {
  const limits = { min: control.low, max: control.high, step: control.step };
  const each = element("input", { type: "checkbox", checked: control.name === "white_balance" });
  each.ariaLabel = `${control.name} for each colour`;
  const rows = ["", ...control.colors].map((color) => {
    const slider = element("input", { type: "range", className: color, ...limits });
    const number = element("input", { type: "number", ...limits });
    slider.ariaLabel = `${control.name} ${color}`.trim();
    number.ariaLabel = `${slider.ariaLabel}, as a number`;
    const changed = (source, other, dragging) => {
      if (source.value === "") return;
      const value = source.valueAsNumber;
      other.value = value;
      send(color ? rows.slice(1).map((row) => row.number.valueAsNumber || 0) : value, dragging);
    };
    slider.oninput = () => changed(slider, number, true);
    number.onchange = () => changed(number, slider, false);
    const letter = color ? [element("span", { className: "color" }, color)] : [];
    return { slider, number, node: element("label", {}, ...letter, slider, number) };
  });
  each.onchange = () => rows.forEach((row, n) => (row.node.hidden = each.checked === (n === 0)));
  if (control.colors) head.append(element("label", { className: "each" }, each, " each colour"));
  head.after(element("div", { className: "inputs" }, ...rows.map((row) => row.node)));
  return ({ value }) => {
    const values = [value].flat();
    if (new Set(values).size > 1) each.checked = true;
    rows.forEach((row, n) => {
      row.number.value = values[Math.max(n - 1, 0)] ?? "";
      row.slider.value = row.number.value || control.low;
    });
    each.onchange();
  };
}
