// Without this script the cells are plain links to their obligations.
document.body.classList.add("scripted");

for (const proof of document.querySelectorAll(".proof")) {
  const rows = [...proof.querySelectorAll(".grid tbody tr")].map(row => [...row.querySelectorAll("a")]);
  const cells = rows.flat();
  const isShown = row => !row[0].closest(".folded .spare");
  let chosen;

  // Only the chosen cell is a tab stop, so that Tab leaves a large grid at once.
  const mark = (cell, on) => {
    cell.tabIndex = on ? 0 : -1;
    cell.ariaCurrent = on ? "true" : null;
    document.getElementById(cell.hash.slice(1)).classList.toggle("chosen", on);
  };
  const choose = cell => {
    if (chosen) mark(chosen, false);
    mark(chosen = cell, true);
    const needed = cell.dataset.needs?.split(" ") ?? [];
    for (const title of proof.querySelectorAll(".grid thead th")) {
      title.classList.toggle("needed", needed.includes(title.textContent));
    }
  };

  rows.forEach((row, y) => row.forEach((cell, x) => {
    cell.tabIndex = -1;
    cell.onclick = event => {
      event.preventDefault();
      choose(cell);
    };
    cell.onkeydown = event => {
      const inRow = other => other?.[x] ?? other?.at(-1);
      const above = rows.slice(0, y).findLast(isShown), below = rows.slice(y + 1).find(isShown);
      const next = {
        ArrowLeft: row[x - 1], ArrowRight: row[x + 1], ArrowUp: inRow(above), ArrowDown: inRow(below),
        Home: cells[0], End: cells.at(-1),
      }[event.key];
      if (!next || event.altKey || event.metaKey) return;
      event.preventDefault();
      choose(next);
      next.focus();
    };
  }));

  if (!cells.length) continue;
  const telling = proof.querySelector("a.bad") ?? proof.querySelector("a.doubtful") ?? proof.querySelector("a[data-needs]");
  choose(cells.find(cell => cell.hash === location.hash) ?? telling ?? cells[0]);
  if (!isShown([chosen])) proof.classList.remove("folded");
  const frame = proof.querySelector(".scroll");
  frame.scrollTop = chosen.parentNode.offsetTop - frame.clientHeight / 2;
}

for (const button of document.querySelectorAll(".fold button")) {
  button.onclick = () => button.closest(".folded").classList.remove("folded");
}

for (const frame of document.querySelectorAll(".run")) {
  // The titles of the lanes can stick to the window only if the frame does not scroll.
  new ResizeObserver(() => frame.classList.toggle("fits", frame.scrollWidth <= frame.clientWidth)).observe(frame);
  // With many lanes, the last action may lie beyond the right edge.
  const last = [...frame.querySelectorAll(".act")].at(-1)?.parentNode;
  if (last) frame.scrollLeft = last.offsetLeft + last.offsetWidth - frame.clientWidth;
}
