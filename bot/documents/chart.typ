// The estimate's chart: a bar for each year, with all that has been paid by its end.
// The data gives each height as a share of the chart's height.
#import "common.typ": grey, small-print

// The two kinds of bar, which must differ whatever the operator's colour is.
#let dark = rgb("#1d4058")
#let warm = rgb("#d9822b")

// The line for what today's heating would have cost by then.
#let today-stroke = (paint: black, thickness: 1.2pt, dash: "dashed")

#let legend(chart) = {
  let key(colour, label) = [#box(square(size: 2.4mm, fill: colour)) #label]
  small-print[
    CHF #h(1fr) #key(dark, chart.legend.at(0)) #h(4mm) #key(warm, chart.legend.at(1))
    #if chart.today != none [
      #h(4mm) #box(baseline: -1mm, line(length: 6mm, stroke: today-stroke)) #chart.legend.at(2)
    ]
  ]
}

#let bars(chart) = layout(size => {
  let axis-width = 20mm
  let height = 36mm
  let width = size.width - axis-width
  let year-width = width / chart.years
  let bar-width = year-width * 0.7
  let below-bars = height + 2mm
  let axis-label(label) = box(width: axis-width - 2mm, align(right, label))
  let middle-of(year) = axis-width + year-width * (year - 0.5)
  let level-of(share) = height * (1 - share)

  set text(size: 8pt, fill: grey)
  box(width: 100%, height: height + 5mm, {
    for (share, label) in chart.ticks {
      place(dx: axis-width, dy: level-of(share), line(length: width, stroke: 0.3pt + luma(200)))
      place(dy: level-of(share) - 1mm, axis-label(label))
    }
    place(dy: below-bars, axis-label(chart.axis))

    for year in range(1, chart.years + 1) {
      let left-edge = middle-of(year) - bar-width / 2
      let once = height * chart.once
      let yearly = height * chart.yearly * year
      let bar(length, colour) = rect(width: bar-width, height: length, fill: colour)
      place(dx: left-edge, dy: height - once, bar(once, dark))
      place(dx: left-edge, dy: height - once - yearly, bar(yearly, warm))
      place(dx: left-edge, dy: below-bars, box(width: bar-width, align(center, str(year))))
    }

    if chart.today != none {
      let point-of(year) = (middle-of(year), level-of(chart.today * year))
      place(line(start: point-of(1), end: point-of(chart.years), stroke: today-stroke))
    }
  })
})

#let cost-chart(chart) = block(breakable: false, above: 1.3em)[
  #heading(chart.title)
  #legend(chart)
  #bars(chart)
  #chart.caption
]
