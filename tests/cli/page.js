// Uses the page as a reader would, then replaces it by a JSON record of what it saw.
{
  const all = selector => [...document.querySelectorAll(selector)];
  const shownPanels = () => all(".panel").filter(panel => getComputedStyle(panel).display != "none")
    .map(panel => panel.querySelector("h3").textContent);
  const press = key => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
  const texts = all("svg text");
  const seen = {
    outsideLinks: all("[src], link, [href]:not([href^='#'])").length,
    tooWide: document.documentElement.scrollWidth > innerWidth,
    screens: document.documentElement.scrollHeight / innerHeight,
    dark: parseInt(getComputedStyle(document.body).backgroundColor.slice("rgb(".length)) < 128,
    overlaps: texts.filter(a => texts.some(b => a != b && meet(a.getBoundingClientRect(), b.getBoundingClientRect())))
      .map(text => text.textContent),
    diagrams: all("figure svg").length,
    lanes: all(".lanes thead th").map(title => title.textContent),
    cells: all(".grid a").length,
    failedCells: all(".grid a.bad").length,
    tabStops: all(".grid a").filter(cell => cell.tabIndex == 0).length,
    stray: all("#stray").length > 0,
    ampersands: document.querySelector("main").textContent.split("&amp;").length - 1,
    atFirst: shownPanels(),
  };
  const shownRows = () => all(".grid tbody tr, .lanes tbody tr").filter(row => row.checkVisibility()).length;
  seen.rows = shownRows();
  seen.clippedRuns = all(".run").filter(frame => frame.scrollHeight > frame.clientHeight).length;
  seen.printedFailures = all(".panel.printed").length;
  all(".fold button").forEach(button => button.click());
  seen.rowsUnfolded = shownRows();
  const [first] = all(".grid a");
  first.click();
  seen.afterClick = shownPanels();
  first.focus();
  ["ArrowDown", "ArrowRight"].forEach(press);
  seen.afterKeys = shownPanels();
  document.documentElement.replaceChildren(document.createElement("body"));
  document.body.textContent = JSON.stringify(seen);
}
