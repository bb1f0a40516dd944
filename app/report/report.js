const data = JSON.parse(document.getElementById("data").textContent);
const siteMap = data.map && new SiteMap(document.getElementById("map"), data.map);
const truckMenu = document.getElementById("truck");
const timelineCard = document.getElementById("timeline");
if (timelineCard) new Timeline(timelineCard, data.ticks);

let chosenTrip = null;

/** Highlights one truck in every panel, or none if `trip` is null. */
function choose(trip) {
  chosenTrip = trip;
  truckMenu.value = trip ?? "";
  for (const list of document.querySelectorAll(".stops")) list.hidden = list.id !== `stops-${trip}`;
  for (const element of document.querySelectorAll("[data-trip]")) {
    const isChosen = Number(element.dataset.trip) === trip;
    element.classList.toggle("chosen", isChosen);
    element.classList.toggle("faded", trip !== null && !isChosen);
  }
  siteMap?.highlight(trip);
  for (const panel of ["#fleet", "#timeline"]) reveal(document.querySelector(`${panel} .chosen`));
}

/** Scrolls a row's own panel to it, and leaves the page where it is. */
function reveal(row) {
  const panel = row?.closest(".scroll");
  if (!panel) return;
  const box = row.getBoundingClientRect();
  const top = box.top - panel.getBoundingClientRect().top;
  const headerHeight = 28;
  if (top < headerHeight || top + box.height > panel.clientHeight) {
    panel.scrollTop += top - (panel.clientHeight - box.height) / 2;
  }
}

function showTip(event) {
  const tip = document.getElementById("tip");
  const text = event.target.closest?.("[data-tip]")?.dataset.tip;
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  const left = Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20);
  const fitsBelow = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(left, 0)}px`;
  tip.style.top = `${event.clientY + (fitsBelow ? 16 : -tip.offsetHeight - 8)}px`;
}

document.addEventListener("pointermove", showTip);
document.addEventListener("pointerover", (event) => {
  siteMap?.pointAt(event.target.closest?.("[data-stop]")?.dataset.stop);
});

if (truckMenu) {
  truckMenu.addEventListener("change", () => choose(truckMenu.value ? Number(truckMenu.value) : null));
  document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
  document.addEventListener("click", (event) => {
    const clicked = event.target.closest("[data-trip]");
    if (!clicked) return;
    const trip = Number(clicked.dataset.trip);
    const { step } = clicked.dataset;
    choose(trip === chosenTrip && step === undefined ? null : trip);
    if (step === undefined) return;
    document.getElementById("trucks").scrollIntoView({ block: "nearest" });
    reveal(document.querySelector(`#stops-${trip} [data-stop="${step}"]`));
  });
  choose(data.chosen);
}
