"use strict";

/** Without case, accents, spaces or signs, so that "msku 123456-7" finds MSKU1234567. */
function folded(text) {
  const plain = text.normalize("NFKD").toLowerCase().replaceAll("đ", "d");
  return plain.replace(/[^\p{L}\p{N}]/gu, "") || plain;
}

/** The search box. It hands `show` one match at a time, or null. */
class Search {
  constructor(entries, show) {
    this.entries = entries.map((entry) => ({ ...entry, folded: entry.words.map(folded) }));
    this.show = show;
    this.box = document.getElementById("search");
    this.line = document.getElementById("found");
    this.matches = [];
    this.box.addEventListener("input", () => this.find());
    this.box.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.turnTo(this.at + (event.shiftKey ? -1 : 1));
    });
    for (const button of this.line.querySelectorAll("[data-turn]")) {
      button.addEventListener("click", () => this.turnTo(this.at + Number(button.dataset.turn)));
    }
  }

  /** Whole words come first, so that R1 comes before R10. */
  find() {
    const typed = this.box.value.trim();
    const sought = folded(typed);
    const tests = [
      (entry) => entry.words.includes(typed),
      (entry) => entry.folded.includes(sought),
      (entry) => entry.folded.some((word) => word.includes(sought)),
    ];
    this.matches = typed ? [...new Set(tests.flatMap((test) => this.entries.filter(test)))] : [];
    this.line.hidden = !typed;
    this.turnTo(0);
  }

  turnTo(at) {
    const count = this.matches.length;
    this.at = count && (at + count) % count;
    const match = this.matches[this.at] ?? null;
    this.line.querySelector(".menu").hidden = count < 2;
    this.line.querySelector(".count").textContent = `${this.at + 1} of ${count}`;
    this.line.querySelector("output").textContent = match?.text ?? "Nothing has this id, number or label.";
    this.show(match);
  }

  clear() {
    this.box.value = "";
    this.find();
  }
}
