"use strict";

data.layers.forEach(({ colour, width_px, shape, features }, index) => {
  const group = L.layerGroup();
  const style = { color: colour, weight: width_px, dashArray: shape === "dashed" ? DASHES : null, smoothFactor: 0.3 };
  for (const [tip, lines] of features) {
    const drawn =
      shape === "area" ? L.polygon(lines, { ...style, fillOpacity: 0.12 })
      : shape === "dot" ? L.circleMarker(lines[0][0], { ...style, radius: 1 })
      : L.polyline(lines, style);
    drawn.on("add", () => (drawn.getElement().dataset.tip = tip)).addTo(group);
  }
  group.addTo(siteMap.map);
  document.getElementById(`layer-${index}`).addEventListener("change", ({ target }) => {
    if (target.checked) group.addTo(siteMap.map);
    else group.remove();
  });
});
