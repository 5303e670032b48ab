// Fits things to the room that they have. The app's page uses it too.

// Acts once the node has its size, and whenever that changes.
function whenSized(node, act) {
  const observer = new ResizeObserver(() => (node.isConnected ? requestAnimationFrame(act) : observer.disconnect()));
  observer.observe(node);
}

// A table that is too wide would hide figures past its edge. Each row then wraps, with a label on each cell.
function stackIfWide(box) {
  box.classList.remove("stacked");
  if (box.scrollWidth <= box.clientWidth) return;
  const [head, ...rows] = box.querySelector("table").rows;
  const titles = [...head.cells].map((cell) => cell.textContent.replace(/ \(.*\)$/, ""));
  for (const { cells } of rows) [...cells].forEach((cell, k) => (cell.dataset.title = titles[k]));
  box.classList.add("stacked");
}

function keepInView(box) {
  whenSized(box, () => stackIfWide(box));
}
