// A tool to draw collectors on the map and save them as GeoJSON, for `collectors` in the project file.
function addDrawingTool(map, words, reaches) {
  const STYLE = { color: "#e0007a", weight: 3, pane: "sketch", className: "sketch" };
  const HANDLE = L.divIcon({ className: "handle", iconSize: [11, 11] });
  const SNAP_PIXELS = 10;
  const SECTION = ["drain_class", "shape", "bed_width_m", "side_slope", "parabola_width_m", "bank_height_m", "roughness", "manning_n", "max_velocity_ms"];
  // Earth's n is a result, and would be read back as the user's own.
  const keptFields = ({ keep_section, roughness }) => keep_section ? SECTION.filter((name) => name !== "manning_n" || roughness !== "earth") : [];
  map.createPane("sketch").style.zIndex = 460;
  const group = L.layerGroup().addTo(map);
  const handles = L.layerGroup().addTo(map);
  const guide = L.polyline([], { ...STYLE, className: "", dashArray: "4 6", interactive: false }).addTo(map);
  let lines = [];  // each { points, properties }
  let history = [];
  let drawing = null, selected = null, active = false, unsaved = false;

  function change(edit) {
    history.push({ text: JSON.stringify(lines), drawing: lines.indexOf(drawing) });
    edit();
    unsaved = true;
    redraw();
  }

  // The nearest place on another line, if the pointer is close to one.
  function snapped(at, except) {
    const pixel = map.latLngToLayerPoint(at);
    let best = null, nearest = SNAP_PIXELS;
    for (const line of lines.filter((each) => each !== except)) {
      const pixels = line.points.map((point) => map.project(point).subtract(map.getPixelOrigin()));
      pixels.slice(1).forEach((end, i) => {
        const foot = L.LineUtil.closestPointOnSegment(pixel, pixels[i], end);
        if (foot.distanceTo(pixel) < nearest) [best, nearest] = [foot, foot.distanceTo(pixel)];
      });
    }
    const { lat, lng } = best ? map.layerPointToLatLng(best) : at;
    return [lat, lng];
  }

  function redraw() {
    group.clearLayers();
    handles.clearLayers();
    if (!drawing) guide.setLatLngs([]);
    for (const line of lines) L.polyline(line.points, { ...STYLE, weight: line === selected ? 6 : 3, interactive: false }).addTo(group);
    if (active && selected) {
      // A copied curve has a point every few metres; it is thinned if the user moves one.
      const pixels = selected.points.map((point) => Object.assign(map.project(point, 17), { point }));
      const points = (pixels.length > 12 ? L.LineUtil.simplify(pixels, 4) : pixels).map(({ point }) => point);
      points.forEach((point, i) => L.marker(point, { icon: HANDLE, draggable: true }).addTo(handles).on("dragend", ({ target }) =>
        change(() => { selected.points = points.map((each, k) => (k === i ? snapped(target.getLatLng(), selected) : each)); })));
    }
    tools.hidden = !active;
    toggle.textContent = active ? words.draw_stop : words.draw;
    buttons.draw_undo.disabled = !history.length;
    buttons.draw_delete.disabled = !selected;
    buttons.draw_save.disabled = !lines.some((line) => line.points.length > 1);
    map.getContainer().classList.toggle("drawing", active);
  }

  function finish() {
    lines = lines.filter((line) => line.points.length > 1);
    drawing = null;
    redraw();
  }

  map.on("click", ({ latlng, layerPoint, originalEvent }) => {
    if (!active) return;
    if (originalEvent.shiftKey) {
      const away = (line) => {
        const pixels = line.points.map((point) => map.latLngToLayerPoint(point));
        return Math.min(...pixels.slice(1).map((end, i) => L.LineUtil.pointToSegmentDistance(layerPoint, pixels[i], end)));
      };
      selected = lines.filter((line) => away(line) < SNAP_PIXELS).sort((a, b) => away(a) - away(b))[0] ?? null;
      return finish();
    }
    const point = snapped(latlng, drawing);
    if (drawing && map.latLngToLayerPoint(drawing.points.at(-1)).distanceTo(map.latLngToLayerPoint(point)) < 5) return finish();
    change(() => {
      selected = null;
      if (!drawing) lines.push((drawing = { points: [], properties: {} }));
      drawing.points.push(point);
    });
  });
  map.on("mousemove", ({ latlng }) => drawing && guide.setLatLngs([drawing.points.at(-1), snapped(latlng, drawing)]));
  document.addEventListener("keydown", ({ key }) => active && key === "Escape" && finish());
  window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

  const actions = {
    draw_copy: () => change(() => lines.push(...reaches.map(({ properties, geometry }) => ({
      points: geometry.coordinates.map(([lng, lat]) => [lat, lng]),
      properties: Object.fromEntries(["reach_id", "collector", "status", ...keptFields(properties)].map((name) => [name, properties[name]])),
    })))),
    draw_undo() {
      const before = history.pop();
      lines = JSON.parse(before.text);
      [drawing, selected] = [lines[before.drawing] ?? null, null];
      redraw();
    },
    draw_delete: () => change(() => { lines = lines.filter((line) => line !== selected); selected = null; }),
    draw_save() {
      finish();
      const features = lines.map(({ points, properties }) => ({
        type: "Feature", properties, geometry: { type: "LineString", coordinates: points.map(([lat, lng]) => [lng, lat]) },
      }));
      const file = new Blob([JSON.stringify({ type: "FeatureCollection", features })], { type: "application/geo+json" });
      Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "collectors.geojson" }).click();
      unsaved = false;
    },
  };
  const box = L.DomUtil.create("div", "panel draw");
  const button = (parent, id, action) => Object.assign(L.DomUtil.create("button", "", parent), { type: "button", id, textContent: words[id], onclick: action });
  const toggle = button(box, "draw", () => {
    active = !active;
    for (const handler of [map.doubleClickZoom, map.boxZoom]) active ? handler.disable() : handler.enable();
    map.closePopup();
    finish();
  });
  const tools = L.DomUtil.create("div", "", box);
  L.DomUtil.create("p", "", tools).textContent = words.draw_help;
  const buttons = Object.fromEntries(Object.entries(actions).map(([id, action]) => [id, button(tools, id, action)]));
  buttons.draw_copy.hidden = !reaches.length;
  L.DomEvent.disableClickPropagation(box);
  Object.assign(L.control({ position: "topright" }), { onAdd: () => box }).addTo(map);
  redraw();
}
