// Makes asv's graphs readable for benchmarks that have many parameters.
"use strict";

const MANY_BARS = 12;
const drawPlot = $.plot;

$.plot = Object.assign(function (place, series, options) {
  const hasBars = Boolean(options.series && options.series.bars && options.series.bars.show);
  const isCrowded = hasBars && series.some((each) => each.data.length > MANY_BARS);
  if (hasBars && !options.yaxis.transform) {
    // asv starts the axis at the least value, which makes the best bar vanish.
    Object.assign(options.yaxis, { min: 0, max: options.yaxis.max * 1.1 });
  }
  if (isCrowded) options.xaxis.labelHeight = 90;
  const plot = drawPlot(place, series, options);
  if (isCrowded) {
    $(place).find(".flot-x-axis .flot-tick-label").css({
      "max-width": "none", "white-space": "nowrap", "transform-origin": "100% 50%",
      transform: "translateX(-50%) rotate(-50deg)",
    });
  }
  const benchmark = $.asv.main_json.benchmarks[$("#title").text()];
  if (benchmark && benchmark.pretty_name) $("#title").text(benchmark.pretty_name);
  return plot;
}, drawPlot);
