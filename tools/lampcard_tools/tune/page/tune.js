// Shows the server's state, and sends it one request at a time.
import { element, widget } from "./controls.js";

const token = new URLSearchParams(location.search).get("token") ?? "";
const $ = (id) => document.getElementById(id);
const GROUPS = ["Picture", "Current", "Registers", "Timing", "Wiring"];
const widgets = new Map();
const waiting = new Map(); // the newest request of each kind that is not yet sent
let state = null, busy = false, gestures = 0, lastMove = { id: null, at: 0 };

function notice(id, text) {
  $(id).textContent = text;
  $(id).hidden = !text;
}

async function request(path, body) {
  const options = body ? { method: "POST", body: JSON.stringify(body) } : {};
  try {
    const response = await fetch(path, { ...options, headers: { "X-Token": token } });
    if (response.ok || response.status === 422) return await response.json();
    notice("away", `The page was refused: ${await response.text()}.`);
  } catch {
    notice("away", "lampcard tune has ended. The board keeps running as it was.");
  }
  return {};
}

async function post(key, path, body = {}) {
  waiting.set(key, [path, body]);
  if (busy) return;
  busy = true;
  let newest = state;
  for (const [next, parts] of waiting) {
    waiting.delete(next);
    const answer = await request(...parts);
    notice("refusal", answer.refusal ?? "");
    newest = answer.state ?? newest;
    show(newest, false);
  }
  busy = false;
  show(newest, true);
}

function change(id, value, dragging) {
  const continued = dragging && lastMove.id === id && Date.now() - lastMove.at < 700;
  if (!continued) gestures++;
  lastMove = { id: dragging ? id : null, at: Date.now() };
  post(`control ${id}`, "change", { control: id, value, gesture: `${performance.timeOrigin} ${gestures}` });
}

// While requests wait, the controls hold newer values than the state, and are left alone.
function show(next, withControls) {
  const before = state;
  state = next;
  if (!before) build();
  $("title").textContent = [state.title, state.name].filter(Boolean).join(": ");
  $("board").textContent = state.board;
  notice("away", state.away && `The board is away: ${state.away}. Your changes are kept, and go to it when it is back.`);
  $("tuning").disabled = $("pattern").disabled = Boolean(state.away);
  if (before?.picture.leds !== state.picture.leds) draw(state.picture);
  $("figures").replaceChildren(...state.figures.map(([name, value]) =>
    element("div", { className: value.length > 16 ? "wide" : "" }, element("dt", {}, name), element("dd", {}, value))));
  showChanges();
  if (!withControls) return;
  $("pattern").value = state.pattern;
  for (const [id, control] of Object.entries(state.controls)) widgetOf(id, control).update(control);
  showCures();
}

function showChanges() {
  const any = state.differences.length > 0;
  $("unchanged").textContent = !state.saved ? "The board has no saved profile of this panel." : any ? "" : "As saved on the board.";
  $("before").textContent = state.saved ? "Saved" : "At first";
  $("differences").hidden = $("lines").hidden = $("copy").disabled = !any;
  $("differences").tBodies[0].replaceChildren(...state.differences.map((row) =>
    element("tr", {}, ...row.map((cell) => element("td", {}, cell)))));
  $("lines").textContent = state.lines.join("\n");
  $("undo").disabled = !state.undo || Boolean(state.away);
  $("save").disabled = (state.saved && !any) || Boolean(state.away);
}

function widgetOf(id, control) {
  const known = widgets.get(id);
  if (known?.kind === control.kind) return known;
  const made = { kind: control.kind, ...widget(id, control, (value, dragging) => change(id, value, dragging)) };
  if (known) known.node.replaceWith(made.node);
  else $(`group-${control.group}`).append(made.node);
  widgets.set(id, made);
  return made;
}

function showCures() {
  const symptom = state.symptoms[$("symptom").selectedIndex - 1];
  const parts = symptom?.advice.split("`") ?? [];
  $("advice").replaceChildren(...parts.map((part, n) => (n % 2 ? element("code", {}, part) : part)));
  $("advice").hidden = !symptom;
  for (const [id, { node }] of widgets) node.hidden = Boolean(symptom) && !symptom.cures.includes(id);
  for (const group of $("controls").children) group.hidden = !group.querySelector(".control:not([hidden])");
}

// Each LED takes a whole number of the screen's pixels, since scaling would add stripes.
function draw({ width, height, leds }) {
  const room = Math.min($("frame").clientWidth / width, (0.45 * innerHeight) / height, 24);
  const pitch = Math.max(1, Math.floor(room * devicePixelRatio)), colors = atob(leds);
  const canvas = Object.assign($("picture"), { width: width * pitch, height: height * pitch });
  canvas.style.width = `${canvas.width / devicePixelRatio}px`;
  const pen = canvas.getContext("2d");
  pen.fillRect(0, 0, canvas.width, canvas.height);
  for (let n = 0; n < width * height; n++) {
    pen.fillStyle = `rgb(${[0, 1, 2].map((c) => Math.max(colors.charCodeAt(3 * n + c), 18))})`;
    const size = pitch < 4 ? pitch : pitch - Math.round(pitch / 6);
    pen.beginPath();
    pen.roundRect((n % width) * pitch, Math.floor(n / width) * pitch, size, size, pitch < 6 ? 0 : size / 2);
    pen.fill();
  }
}

function build() {
  const options = (texts) => texts.map((text) => element("option", {}, text));
  $("controls").append(...GROUPS.map((name) => element("section", { id: `group-${name}` }, element("h2", {}, name))));
  $("pattern").append(...options(state.patterns));
  $("symptom").append(...options(["Nothing in particular: show every control", ...state.symptoms.map((each) => each.seen)]));
  $("pattern").onchange = () => post("pattern", "pattern", { pattern: $("pattern").value });
  $("symptom").onchange = () => {
    showCures();
    const pattern = state.symptoms[$("symptom").selectedIndex - 1]?.pattern;
    if (state.patterns.includes(pattern)) post("pattern", "pattern", { pattern });
  };
  addEventListener("resize", () => draw(state.picture));
  $("undo").onclick = () => post(Symbol(), "undo");
  $("save").onclick = () => post(Symbol(), "save");
  $("copy").onclick = () => navigator.clipboard.writeText(`${state.lines.join("\n")}\n`);
  $("download").href = `lampcard.json?token=${encodeURIComponent(token)}`;
}

async function follow() {
  const answer = busy ? {} : await request(`state?known=${state?.revision}`);
  if (answer.state && !busy && !(answer.state.revision <= state?.revision)) show(answer.state, true);
  setTimeout(follow, 500);
}

follow();
