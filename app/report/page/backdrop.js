"use strict";

const STREETS_CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';

/** A marker without size, whose children place themselves around it. */
function pointMarker(at, children, options) {
  const html = element("");
  html.append(...children);
  const icon = L.divIcon({ html, className: "point", iconSize: [0, 0] });
  return L.marker(at, { icon, keyboard: false, ...options });
}

function moved(child, eastPx, southPx) {
  Object.assign(child.style, { left: `${eastPx}px`, top: `${southPx}px` });
  return child;
}

/** What lies behind the plan: land and towns, and on request OpenStreetMap's streets. */
class Backdrop {
  constructor(map, data) {
    this.map = map;
    this.data = data;
    // The land lies under the tiles, so that a tile that does not come leaves no hole.
    map.createPane("land").style.zIndex = 100;
    map.createPane("towns").style.zIndex = 450;
    const style = { pane: "land", className: "land", weight: 1, fillOpacity: 1, smoothFactor: 0.4 };
    L.polygon(data.land, { ...style, interactive: false }).addTo(map);
    this.towns = L.layerGroup().addTo(map);
    map.on("moveend", () => this.hideCutTowns());
    // A tile layer fetches nothing until it is added to the map.
    this.streets = L.tileLayer(data.tiles, { attribution: STREETS_CREDIT, referrerPolicy: "origin" });
    const button = document.getElementById("streets");
    button.addEventListener("click", () => this.toggleStreets(button));
  }

  toggleStreets(button) {
    const isOn = !this.map.hasLayer(this.streets);
    if (isOn) this.streets.addTo(this.map);
    else this.streets.remove();
    button.setAttribute("aria-pressed", isOn);
    document.getElementById("streets-note").hidden = !isOn;
    const canvas = this.map.getContainer();
    canvas.classList.remove("has-streets");
    this.streets.off("tileload").once("tileload", () => canvas.classList.add("has-streets"));
  }

  drawTowns(layout) {
    this.towns.clearLayers();
    for (const [index, step] of Object.entries(layout.towns)) {
      const [name, at, isCity] = this.data.towns[index];
      const label = moved(element(isCity ? "town city" : "town", name), ...step);
      pointMarker(at, [label], { pane: "towns", interactive: false }).addTo(this.towns);
    }
    this.hideCutTowns();
  }

  /** Half a name at the map's edge is worse than none. */
  hideCutTowns() {
    const frame = this.map.getContainer().getBoundingClientRect();
    const labels = [...this.map.getPane("towns").querySelectorAll(".town")];
    const boxes = labels.map((label) => label.getBoundingClientRect());
    boxes.forEach(({ left, top, right, bottom }, index) => {
      const isWhole = frame.left < left && right < frame.right && frame.top < top && bottom < frame.bottom;
      labels[index].classList.toggle("cut", !isWhole);
    });
  }
}
