"use strict";

function showTipsAtOnce() {
  const tip = document.body.appendChild(document.createElement("div"));
  tip.id = "tip";
  tip.hidden = true;
  const follow = (event) => {
    const mark = event.target;
    const title = mark instanceof SVGElement && mark.querySelector(":scope > title");
    if (title) {
      mark.dataset.tip = title.textContent;
      title.remove();
    }
    tip.hidden = !mark.dataset?.tip;
    if (tip.hidden) return;
    tip.textContent = mark.dataset.tip;
    const beside = (at, size, room) => Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14) + "px";
    tip.style.left = beside(event.clientX, tip.offsetWidth, document.documentElement.clientWidth);
    tip.style.top = beside(event.clientY, tip.offsetHeight, document.documentElement.clientHeight);
  };
  document.addEventListener("pointermove", follow);
  document.addEventListener("pointerdown", follow);
  for (const gesture of ["wheel", "touchmove", "keydown"]) {
    document.addEventListener(gesture, () => { tip.hidden = true; }, { passive: true });
  }
}

function sortRows(table, header, rows) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const byText = header.classList.contains("text");
  const compare = (rowA, rowB) => {
    const a = rowA.cells[header.cellIndex], b = rowB.cells[header.cellIndex];
    if (a.dataset.key && b.dataset.key) return sign * (a.dataset.key - b.dataset.key);
    if (byText) return sign * a.textContent.localeCompare(b.textContent);
    const unknownLast = !a.dataset.key - !b.dataset.key;
    return unknownLast;
  };
  table.tBodies[0].append(...[...rows].sort(compare));
}

function makeSortable(table) {
  const rows = [...table.tBodies[0].rows];
  for (const header of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    header.addEventListener("click", () => sortRows(table, header, rows));
  }
}

showTipsAtOnce();
document.querySelectorAll("table.sortable").forEach(makeSortable);
