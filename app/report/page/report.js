"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const [truckMenu, dayMenu, timelineCard] = ["truck", "day", "timeline"].map((id) => document.getElementById(id));
const siteMap = data.map && new SiteMap(document.getElementById("map"), data.map);
const timeline = timelineCard && new Timeline(timelineCard, data.axes);
const search = data.search && new Search(data.search, showPlace);

/** A span whose text is never read as HTML. */
function element(className, text = "") {
  return Object.assign(document.createElement("span"), { className, textContent: text });
}

/** The factor is 0 for "Fit". */
function onZoomButtons(card, zoomBy) {
  for (const button of card.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoomBy(Number(button.dataset.zoom)));
  }
}

/** The number that a menu stands at, or null for "All". */
function choiceOf(menu) {
  return menu?.value ? Number(menu.value) : null;
}

function choose(menu, number) {
  menu.value = number ?? "";
  if (menu === dayMenu) timeline?.showSpan(data.days[number] ?? [0, 100]);
  showChoice();
  history.replaceState([truckMenu.value, dayMenu.value], "");
}

/** Brings every panel into line with the two menus. */
function showChoice() {
  const [trip, day] = [choiceOf(truckMenu), choiceOf(dayMenu)];
  siteMap?.show(trip, day);
  timeline?.showLinksOf(trip);
  // With no truck chosen, the screen lists no stops and paper lists them all.
  for (const list of document.querySelectorAll(".stops")) {
    list.classList.toggle("open", list.id === `stops-${trip}`);
    list.hidden = trip !== null && list.id !== `stops-${trip}`;
    for (const stop of list.hidden ? [] : list.querySelectorAll("[data-stop]")) {
      stop.hidden = day !== null && !stop.dataset.days.split(" ").includes(String(day));
    }
  }
  if (truckMenu) {
    const [truck, date] = [truckMenu, dayMenu].map((menu) => menu.selectedOptions[0].text);
    document.getElementById("filter").textContent = `${trip === null ? "" : "Truck "}${truck} · ${date}`;
  }
  for (const part of document.querySelectorAll("[data-trip]")) {
    const isChosen = Number(part.dataset.trip) === trip;
    part.classList.toggle("chosen", isChosen);
    part.classList.toggle("faded", trip !== null && !isChosen);
  }
  for (const panel of ["#fleet", "#timeline", "#bill"]) reveal(document.querySelector(`${panel} .chosen`));
}

/** Marks a request, or stops as [trip, step], in every panel, and brings them into view. Null marks none. */
function showPlace(place) {
  const { spots = [], sites = [], request } = place ?? {};
  for (const part of document.querySelectorAll(".found")) part.classList.remove("found");
  const atSpots = ([trip, step]) => `#stops-${trip} [data-stop="${step}"], .lane[data-trip="${trip}"] [data-at="${step}"]`;
  const parts = spots.flatMap((spot) => [...document.querySelectorAll(atSpots(spot))]);
  parts.push(...[...document.querySelectorAll("[data-request]")].filter((part) => part.dataset.request === request));
  for (const part of parts) part.classList.add("found");
  siteMap?.mark(spots, sites);
  if (!place) return;
  if (truckMenu) {
    choose(truckMenu, spots[0]?.[0]);
    if (parts.some((part) => part.hidden)) choose(dayMenu, null);
  }
  timeline?.bringIntoView(document.querySelector("#timeline .chosen .found"));
  for (const part of parts.filter((part) => !part.matches("i")).reverse()) reveal(part);
  const card = parts.find((part) => part.matches("tr, tbody"))?.closest(".card");
  if (!card) return;
  card.style.scrollMarginTop = `${document.querySelector("header").offsetHeight + 8}px`;
  card.scrollIntoView({ block: "nearest" });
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

// A finger cannot hover, so a touch shows the tip too.
for (const type of ["pointermove", "pointerdown"]) document.addEventListener(type, showTip);
// Not on "scroll", which the tap itself may cause by choosing a truck. A swipe cancels its pointer.
for (const type of ["wheel", "pointercancel", "keydown"]) {
  document.addEventListener(type, () => (document.getElementById("tip").hidden = true), { passive: true });
}
document.addEventListener("pointerover", (event) => {
  siteMap?.pointAt(event.target.closest?.("[data-stop]")?.dataset.stop);
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  search?.clear();
  if (truckMenu) for (const menu of [truckMenu, dayMenu]) choose(menu, null);
});
for (const row of document.querySelectorAll("tr[data-request]")) {
  row.addEventListener("click", () => {
    if (!getSelection().isCollapsed) return;
    search.clear();
    showPlace(data.search.find((entry) => entry.request === row.dataset.request));
  });
}

if (truckMenu) {
  for (const menu of [truckMenu, dayMenu]) {
    menu.addEventListener("change", () => choose(menu, choiceOf(menu)));
    for (const button of menu.parentNode.querySelectorAll("[data-turn]")) {
      button.addEventListener("click", () => {
        menu.selectedIndex = (menu.selectedIndex + Number(button.dataset.turn) + menu.length) % menu.length;
        choose(menu, choiceOf(menu));
      });
    }
  }
  document.addEventListener("click", (event) => {
    const { trip, step } = event.target.closest("[data-trip]")?.dataset ?? {};
    if (trip === undefined || siteMap?.wasDraggedAt(event.target)) return;
    if (step !== undefined) {
      search.clear();
      showPlace({ spots: [[Number(trip), Number(step)]] });
    } else choose(truckMenu, trip === truckMenu.value ? null : trip);
  });
  // After Back, the browser would restore the menus alone, so the page keeps the choice itself.
  const [trip, day] = history.state ?? [data.chosen, null];
  truckMenu.value = trip ?? "";
  dayMenu.value = day ?? "";
  for (const menu of [truckMenu, dayMenu]) menu.selectedIndex = Math.max(menu.selectedIndex, 0);
  timeline?.showSpan(data.days[choiceOf(dayMenu)] ?? [0, 100]);
}
showChoice();

// Paper has another width than the window.
matchMedia("print").addEventListener("change", () => {
  siteMap?.map.invalidateSize();
  siteMap?.fit();
  timeline?.zoomTo(timeline.zoom, timeline.middle);
});
