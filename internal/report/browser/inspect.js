// Returns the number of figures on a report, and what is wrong with it as it is drawn.
(async () => {
  const faults = [];
  document.querySelectorAll("details").forEach((section) => (section.open = true));
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
  for (const junk of document.body.innerText.match(/\bNaN\b|\bInf\b|%!\w/g) ?? []) faults.push(`the text holds ${junk}`);

  // The box round a slanted label is far larger than the label. Others only lose their leading.
  const labelsOf = (plot) =>
    [...plot.querySelectorAll("text")]
      .filter((text) => Math.abs(text.getCTM().a * text.getCTM().b) < 1e-3)
      .map((text) => {
        const box = text.getBoundingClientRect();
        const upright = Math.abs(text.getCTM().b) < 1e-3;
        const [x, y] = upright ? [0.5, 0.15 * box.height] : [0.15 * box.width, 0.5];
        return { text: text.textContent, left: box.left + x, right: box.right - x, top: box.top + y, bottom: box.bottom - y };
      });
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const within = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;

  const figures = [...document.querySelectorAll("figure")];
  for (const [index, figure] of figures.entries()) {
    const fault = (text) => faults.push(`figure ${index + 1}: ${text}`);
    if (!/^Figure \d+\. \S/.test(figure.querySelector("figcaption")?.innerText)) fault("no caption");
    const plots = [...figure.querySelectorAll("svg[role=img]")].filter((plot) => plot.getBoundingClientRect().width > 0);
    if (plots.length === 0) fault("no plot shows");
    for (const plot of plots) {
      const labels = labelsOf(plot);
      if (labels.length === 0 || !plot.querySelector("path")) fault("a plot is empty");
      for (const [i, label] of labels.entries()) {
        if (!within(label, plot.getBoundingClientRect())) fault(`"${label.text}" is cut off`);
        for (const other of labels.slice(0, i)) if (overlap(label, other)) fault(`"${label.text}" overlaps "${other.text}"`);
      }
      for (const image of plot.querySelectorAll("image")) await image.decode().catch(() => fault("an image is broken"));
    }
  }
  return { figures: figures.length, faults };
})();
