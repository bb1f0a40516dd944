"use strict";

const MOST_ZOOM = 32;

function limitedZoom(zoom) {
  return Math.min(Math.max(zoom, 1), MOST_ZOOM);
}

function onZoomButtons(card, zoomBy) {
  for (const button of card.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoomBy(Number(button.dataset.zoom)));
  }
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Zooming, dragging and highlighting in the SVG that matplotlib drew. */
class SiteMap {
  constructor(card, data) {
    this.data = data;
    this.svg = card.querySelector("svg");
    const { width, height } = this.svg.viewBox.baseVal;
    this.whole = { width, height };
    this.zoom = 1;
    this.centre = { x: width / 2, y: height / 2 };
    this.routes = data.stops.map((_, trip) => this.part("route", trip));
    this.routes.forEach((route, trip) => route?.setAttribute("data-trip", trip));
    this.abovePaths = this.routes.findLast(Boolean)?.nextSibling;
    this.listen(card);
    this.highlight(null);
  }

  part(kind, index) {
    return document.getElementById(`${kind}-${index}`);
  }

  listen(card) {
    onZoomButtons(card, (factor) => this.zoomBy(factor, this.centre));
    this.svg.addEventListener("dblclick", (event) => this.zoomBy(2, this.pointOf(event)));
    this.svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.25 : 0.8, this.pointOf(event));
    });
    this.svg.addEventListener("pointerdown", (event) => {
      this.grip = this.pointOf(event);
      this.wasDragged = false;
    });
    this.svg.addEventListener("pointermove", (event) => this.drag(event));
    this.svg.addEventListener("click", (event) => this.wasDragged && event.stopPropagation());
  }

  pointOf(event) {
    const toMap = this.svg.getScreenCTM().inverse();
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(toMap);
  }

  drag(event) {
    if (!event.buttons || !this.grip || this.zoom === 1) return;
    const point = this.pointOf(event);
    this.wasDragged = true;
    this.centre.x += this.grip.x - point.x;
    this.centre.y += this.grip.y - point.y;
    this.frame();
  }

  /** Zooms so that `anchor` stays where it is on the screen. */
  zoomBy(factor, anchor) {
    const zoom = limitedZoom(this.zoom * factor);
    const share = this.zoom / zoom;
    this.centre = {
      x: anchor.x + (this.centre.x - anchor.x) * share,
      y: anchor.y + (this.centre.y - anchor.y) * share,
    };
    this.zoom = zoom;
    this.svg.style.setProperty("--shrink", 1 / zoom);
    this.svg.style.touchAction = zoom > 1 ? "none" : "";
    this.frame();
    this.thinLabels();
  }

  frame() {
    const width = this.whole.width / this.zoom;
    const height = this.whole.height / this.zoom;
    const left = Math.min(Math.max(this.centre.x - width / 2, 0), this.whole.width - width);
    const top = Math.min(Math.max(this.centre.y - height / 2, 0), this.whole.height - height);
    this.centre = { x: left + width / 2, y: top + height / 2 };
    this.svg.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  }

  /** Hides each label that would cover an earlier one. The chosen truck's sites come first. */
  thinLabels() {
    const visited = new Set(this.data.stops[this.trip]);
    const sites = [...this.data.labelled].sort((a, b) => visited.has(b) - visited.has(a));
    const labels = sites.map((site) => this.part("label", site));
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const shown = [];
    boxes.forEach((box, index) => {
      const isCrowded = shown.some((other) => overlap(box, other));
      labels[index].classList.toggle("crowded", isCrowded);
      if (!isCrowded) shown.push(box);
    });
  }

  highlight(trip) {
    this.trip = trip;
    const stops = this.data.stops[trip] ?? [];
    this.data.sites.forEach((label, site) => {
      const numbers = stops.flatMap((at, step) => (at === site ? [step] : []));
      const marker = this.part("site", site);
      marker.dataset.tip = numbers.length ? `${label}\nstop ${numbers.join(", ")}` : label;
      for (const part of [marker, this.part("label", site)]) {
        part?.classList.toggle("faded", trip !== null && numbers.length === 0);
      }
    });
    this.data.faultTrips.forEach((trips, index) => {
      this.part("fault", index).classList.toggle("faded", trip !== null && !trips.includes(trip));
    });
    this.routes[trip]?.parentNode.insertBefore(this.routes[trip], this.abovePaths);
    this.thinLabels();
  }

  /** Enlarges the site of one of the chosen truck's stops, or none if `step` is undefined. */
  pointAt(step) {
    this.svg.querySelector(".pointed")?.classList.remove("pointed");
    this.part("site", this.data.stops[this.trip]?.[step])?.classList.add("pointed");
  }
}
