/** Zooming the timeline, which widens its lanes and swaps in a finer axis. */
class Timeline {
  constructor(card, ticksByZoom) {
    this.ticksByZoom = ticksByZoom;
    this.scroller = card.querySelector(".scroll");
    this.zoom = 1;
    onZoomButtons(card, (factor) => this.zoomBy(factor));
    this.drawAxis();
  }

  zoomBy(factor) {
    const zoom = limitedZoom(this.zoom * factor);
    const names = this.scroller.querySelector(".name").offsetWidth;
    const half = (this.scroller.clientWidth - names) / 2;
    const middle = (this.scroller.scrollLeft + half) / this.zoom;
    this.zoom = zoom;
    this.scroller.style.setProperty("--zoom", zoom);
    this.drawAxis();
    this.scroller.scrollLeft = middle * zoom - half;
  }

  drawAxis() {
    const ticks = (labelled) =>
      this.ticksByZoom[this.zoom].map(([percent, label, isMidnight]) => {
        const tick = document.createElement("span");
        tick.style.left = `${percent}%`;
        tick.classList.toggle("midnight", isMidnight);
        tick.textContent = labelled ? label : "";
        return tick;
      });
    document.querySelector("#axis .track").replaceChildren(...ticks(true));
    document.getElementById("grid").replaceChildren(...ticks(false));
  }
}
