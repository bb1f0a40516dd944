"use strict";

const MOST_ZOOM = 64;
const TICK_WIDTH_PX = 52;

/** Zooming the timeline, which widens its lanes and swaps in a finer axis. */
class Timeline {
  constructor(card, axes) {
    this.axes = axes;
    this.scroller = card.querySelector(".scroll");
    this.zoom = 1;
    this.middle = 0.5; // of the view, as a share of the whole time
    onZoomButtons(card, (factor) => this.zoomTo(this.zoom * factor, this.middle));
    new ResizeObserver(() => this.zoomTo(this.zoom, this.middle)).observe(this.scroller);
    this.scroller.addEventListener("scroll", () => this.followScroll());
  }

  /** The visible width of the lanes, without their names. */
  get widthPx() {
    return this.scroller.clientWidth - this.scroller.querySelector(".name").offsetWidth;
  }

  /** A change of width scrolls too, but must leave the same time in view. */
  followScroll() {
    if (this.widthPx !== this.drawnWidthPx) return;
    this.middle = (this.scroller.scrollLeft / this.widthPx + 0.5) / this.zoom;
  }

  zoomTo(zoom, middle) {
    this.zoom = Math.min(Math.max(zoom, 1), MOST_ZOOM);
    this.scroller.style.setProperty("--zoom", this.zoom);
    this.middle = middle;
    this.drawnWidthPx = this.widthPx;
    this.drawAxis();
    this.scroller.scrollLeft = (middle * this.zoom - 0.5) * this.widthPx;
  }

  /** Fills the view with the time between two percentages of the whole. */
  showSpan([from, to]) {
    this.zoomTo(100 / (to - from), (from + to) / 200);
  }

  bringIntoView(bar) {
    if (!bar) return;
    const share = parseFloat(bar.style.left) / 100;
    if (Math.abs(share - this.middle) * this.zoom > 0.45) this.zoomTo(this.zoom, share);
  }

  /** Keeps the links of one truck's lane, or all if `trip` is null. */
  showLinksOf(trip) {
    for (const line of this.scroller.querySelectorAll("#connectors line")) {
      const lanes = [line.y1.baseVal.value, line.y2.baseVal.value];
      line.classList.toggle("faded", trip !== null && !lanes.includes(trip));
    }
  }

  drawAxis() {
    const most = (this.widthPx * this.zoom) / TICK_WIDTH_PX;
    const axis = this.axes.findLast((ticks) => ticks.length <= most) ?? this.axes[0];
    const ticks = (labelled) =>
      axis.map(([percent, label, isMidnight]) => {
        const hasRoom = (1 - percent / 100) * most > 0.8;
        const tick = element(isMidnight ? "midnight" : "", labelled && hasRoom ? label : "");
        tick.style.left = `${percent}%`;
        return tick;
      });
    document.querySelector("#axis .track").replaceChildren(...ticks(true));
    document.getElementById("grid").replaceChildren(...ticks(false));
  }
}
