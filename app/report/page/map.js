"use strict";

const DASHES = "4 5";
const SHORTEST_ARROWED_LEG_PX = 45;

/** The sites and the routes, for all trucks or one, on all days or one. */
class SiteMap {
  constructor(card, data) {
    Object.assign(this, { data, trip: null, day: null, markers: [], spots: [], marked: [] });
    this.map = L.map("canvas", {
      zoomControl: false,
      scrollWheelZoom: false,
      zoomSnap: 0.1,
      minZoom: data.layouts[0].zoom - 0.5,
      maxZoom: 18,
      maxBounds: data.cut,
    });
    this.map.attributionControl.setPrefix(false);
    L.control.scale({ imperial: false }).addTo(this.map);
    this.fit();
    this.backdrop = new Backdrop(this.map, data);
    this.routes = L.layerGroup().addTo(this.map);
    this.points = L.layerGroup().addTo(this.map);
    this.listen(card);
  }

  listen(card) {
    const { map } = this;
    onZoomButtons(card, (factor) => (factor ? map.zoomIn(Math.log2(factor)) : this.fit()));
    map.on("zoomend", () => this.drawPoints());
    // Until the map is clicked, the wheel scrolls the page.
    map.on("mousedown", () => map.scrollWheelZoom.enable());
    map.getContainer().addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
    new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  }

  fit() {
    const { plan, marginPx } = this.data;
    this.map.fitBounds(plan, { padding: [marginPx, marginPx], animate: false });
  }

  show(trip, day) {
    Object.assign(this, { trip, day });
    this.drawRoutes();
    this.drawPoints();
  }

  /** Rings the sites of stops, as [trip, step], and those with these ids. */
  mark(spots, ids) {
    const { routes, sites } = this.data;
    const indexes = [
      ...spots.map(([trip, step]) => routes[trip].stops[step]?.[0]),
      ...ids.map((id) => sites.findIndex((site) => site.id === id)),
    ];
    Object.assign(this, { spots, marked: indexes.filter((index) => sites[index]) });
    if (this.marked.some((index) => !this.map.getBounds().contains(sites[index].at))) this.fit();
    this.show(this.trip, this.day);
  }

  /** Whether a click on `target` is only the end of a drag. */
  wasDraggedAt(target) {
    return this.map.getContainer().contains(target) && this.map.dragging.moved();
  }

  isOnDay(days) {
    return this.day === null || days.includes(this.day);
  }

  legsOf(route) {
    return route.legs.filter((leg) => this.isOnDay(leg.days));
  }

  drawRoutes() {
    const { routes, manyTrucks } = this.data;
    const driving = routes.filter((route) => this.legsOf(route).length);
    const allLegs = driving.flatMap((route) => this.legsOf(route));
    this.routes.clearLayers();
    if (this.trip !== null) {
      const route = routes[this.trip];
      if (driving.length <= manyTrucks) this.draw(allLegs, { className: "other-routes", weight: 1 });
      const steps = this.spots.filter(([trip]) => trip === this.trip).map(([, step]) => step);
      const between = this.legsOf(route).filter((leg) => steps[0] < leg.step && leg.step <= steps.at(-1));
      if (between.length) this.draw(between, { className: "found-legs", weight: 10 });
      for (const leg of this.legsOf(route)) {
        const style = { color: route.colour, weight: leg.isLoaded ? 2.8 : 2 };
        this.draw([leg], { ...style, dashArray: leg.isLoaded ? null : DASHES }, { tip: leg.tip });
      }
    } else if (driving.length > manyTrucks) {
      // Each route is a faint line of its own, so that the busiest roads come out darkest.
      const style = { className: "busy-routes", weight: 1, opacity: Math.max(6 / driving.length, 0.06) };
      for (const route of driving) this.draw(this.legsOf(route), style);
    } else {
      for (const route of driving) this.drawAmongOthers(route);
    }
  }

  drawAmongOthers(route) {
    const dataset = { trip: this.data.routes.indexOf(route), tip: route.truck };
    for (const isLoaded of [false, true]) {
      const legs = this.legsOf(route).filter((leg) => leg.isLoaded === isLoaded);
      const style = { color: route.colour, weight: isLoaded ? 1.6 : 1.1, opacity: 0.75 };
      this.draw(legs, { ...style, dashArray: isLoaded ? null : DASHES }, dataset);
    }
  }

  /** Draws legs as one path. Only a path with a `dataset` answers the pointer. */
  draw(legs, style, dataset) {
    const lines = [...new Set(legs.map((leg) => leg.line))].map((line) => this.data.lines[line]);
    const options = { ...style, smoothFactor: 0.3, interactive: Boolean(dataset) };
    Object.assign(L.polyline(lines, options).addTo(this.routes).getElement().dataset, dataset);
  }

  /** Draws all that keeps its size under zoom, by the layout that was made for this zoom. */
  drawPoints() {
    const { layouts, routes, sites } = this.data;
    const layout = layouts.findLast((each) => each.zoom <= this.map.getZoom()) ?? layouts[0];
    this.backdrop.drawTowns(layout);
    this.points.clearLayers();
    const [visits, rings] = [this.visitsBySite(), this.ringsBySite()];
    this.markers = sites.map((_, index) => this.drawSite(index, layout, visits[index], rings[index]));
    const route = routes[this.trip];
    if (route) for (const leg of this.legsOf(route)) this.drawArrow(leg, route.colour);
  }

  /** The numbers of the stops that are shown. */
  visitsBySite() {
    const { routes, sites } = this.data;
    const visits = sites.map(() => []);
    for (const route of this.trip === null ? routes : [routes[this.trip]]) {
      route.stops.forEach(([site, days], step) => this.isOnDay(days) && visits[site]?.push(step));
    }
    return visits;
  }

  ringsBySite() {
    const rings = this.data.sites.map(() => new Set());
    for (const [kind, trip, step] of [...this.data.rings].reverse()) {
      const [site, days] = this.data.routes[trip].stops[step] ?? [];
      if (days && [null, trip].includes(this.trip) && this.isOnDay(days)) rings[site]?.add(kind);
    }
    return rings;
  }

  drawSite(index, layout, visits, rings) {
    const site = this.data.sites[index];
    const [eastPx, southPx, side] = layout.sites[index] ?? [0, 0, 0];
    const body = moved(element(side ? "site" : "site bare"), eastPx, southPx);
    const isMarked = this.marked.includes(index);
    if (isMarked) body.append(element("halo"));
    if (this.data.zoned.includes(index)) body.append(element("zoned"));
    body.append(...[...rings].map((kind) => element(`ring ${kind}`)), element(`symbol ${site.kind}`));
    if (side || isMarked) body.append(element(side < 0 ? "label on-left" : "label", site.labels[Number(layout.named)]));
    const isNumbered = this.trip !== null && visits.length > 0;
    body.dataset.tip = isNumbered ? `${site.tip}\nStop ${visits.join(", ")}` : site.tip;
    const children = eastPx || southPx ? [leader(eastPx, southPx), body] : [body];
    const marker = pointMarker(site.at, children, { zIndexOffset: isMarked ? 3000 : side ? 2000 : 1000 }).addTo(this.points);
    const isNarrowed = this.trip !== null || this.day !== null;
    marker.getElement().classList.toggle("faded", isNarrowed && visits.length === 0 && !isMarked);
    return body;
  }

  drawArrow(leg, colour) {
    const line = this.data.lines[leg.line];
    const middle = Math.floor(line.length / 2);
    const [first, before, at, last] = [0, middle - 1, middle, -1].map((n) => this.map.project(line.at(n)));
    if (first.distanceTo(last) < SHORTEST_ARROWED_LEG_PX) return;
    const arrow = element("arrow");
    arrow.style.background = colour;
    arrow.style.rotate = `${Math.atan2(at.y - before.y, at.x - before.x)}rad`;
    const place = this.map.unproject(before.add(at).divideBy(2));
    pointMarker(place, [arrow], { interactive: false }).addTo(this.points);
  }

  /** Enlarges the site of one of the chosen truck's stops, or none if `step` is undefined. */
  pointAt(step) {
    this.map.getContainer().querySelector(".pointed")?.classList.remove("pointed");
    this.markers[this.data.routes[this.trip]?.stops[step]?.[0]]?.classList.add("pointed");
  }
}

/** The thin line from a site's true place to its symbol, where that has stepped aside. */
function leader(eastPx, southPx) {
  const line = element("leader");
  line.style.width = `${Math.hypot(eastPx, southPx)}px`;
  line.style.rotate = `${Math.atan2(southPx, eastPx)}rad`;
  return line;
}
