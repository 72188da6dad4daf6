// Without this script the cells are plain links to their obligations.
document.body.classList.add("scripted");

for (const proof of document.querySelectorAll(".proof")) {
  const rows = [...proof.querySelectorAll(".grid tbody tr")].map(row => [...row.querySelectorAll("a")]);
  const cells = rows.flat();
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
      const next = {
        ArrowLeft: row[x - 1], ArrowRight: row[x + 1], ArrowUp: inRow(rows[y - 1]), ArrowDown: inRow(rows[y + 1]),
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
  const frame = proof.querySelector(".scroll");
  frame.scrollTop = chosen.parentNode.offsetTop - frame.clientHeight / 2;
}

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("details:not([open])");
  closed.forEach(part => part.open = true);
  addEventListener("afterprint", () => closed.forEach(part => part.open = false), { once: true });
});
