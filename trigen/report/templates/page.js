// Draws each chart when it comes into view, so that a report with a year of data opens at once.
"use strict";

const axis = {
  gridcolor: "#e8ebef",
  linecolor: "#c5ccd6",
  zerolinecolor: "#8792a2",
  automargin: true,
  exponentformat: "none",
  separatethousands: true,
  title: { standoff: 8, font: { size: 13 } },
};
const template = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1f2933" },
    colorway: ["#2f6fb0", "#e08a2e", "#3d9970", "#c8453b", "#8465b5", "#3aa6b9", "#a3763d", "#d070a5", "#7b8794"],
    margin: { l: 60, r: 20, t: 30, b: 45 },
    hoverlabel: { namelength: -1, align: "left" },
    xaxis: axis,
    yaxis: axis,
  },
};
const config = {
  responsive: true,
  displaylogo: false,
  typesetMath: false,
  showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
};

// A grid of texts that repeat comes as each text once, and a code for each cell.
function unpack(key, value) {
  return value?.codes && value.texts ? value.codes.map((row) => row.map((code) => value.texts[code])) : value;
}

async function draw(chart) {
  if (chart.dataset.state) return;
  chart.dataset.state = "drawing";
  const figure = JSON.parse(chart.nextElementSibling.textContent, unpack);
  await Plotly.newPlot(chart, figure.data, { template, ...figure.layout }, config);
  chart.dataset.state = "drawn";
}

const inView = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => draw(entry.target)),
  { rootMargin: "200px" },
);
document.querySelectorAll(".chart").forEach((chart) => inView.observe(chart));

for (const tabs of document.querySelectorAll(".tabs")) {
  const buttons = [...tabs.children];
  const charts = tabs.parentElement.querySelectorAll(".chart");
  for (const chosen of buttons) {
    chosen.addEventListener("click", () =>
      buttons.forEach((button, index) => {
        button.setAttribute("aria-pressed", button === chosen);
        charts[index].hidden = button !== chosen;
        // The window may have changed while the chart was hidden.
        if (button === chosen && charts[index].dataset.state === "drawn") Plotly.Plots.resize(charts[index]);
      }),
    );
  }
}

addEventListener("beforeprint", () => document.querySelectorAll(".chart:not([hidden])").forEach(draw));
