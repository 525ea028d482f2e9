#import "common.typ": *
#let today = (paint: black, thickness: 1.2pt, dash: "dashed")

#grid(
  columns: (1fr, auto),
  align: (left, right + bottom),
  column-gutter: 6mm,
  [
    #text(size: 20pt, weight: "bold", fill: dark, data.title) \
    #text(size: 14pt, data.network)
  ],
  [#if logo != none [#logo \ ] #strong(data.reference) \ #data.date],
)
#if data.operator != "" { block(above: 0.8em, text(size: 9.5pt, fill: grey, data.operator)) }
#line(length: 100%, stroke: 1.2pt + warm)

#totals
#caveats
#answers
#blocks
#block(above: 0.6em, text(fill: grey, data.monthly))

#let chart(c) = layout(size => {
  let (left-gap, height) = (20mm, 36mm)
  let width = size.width - left-gap
  let slot = width / c.years
  set text(size: 8pt, fill: grey)
  box(width: 100%, height: height + 5mm, {
    for (share, label) in c.ticks {
      let y = height * (1 - share)
      place(dx: left-gap, dy: y, line(length: width, stroke: 0.3pt + luma(200)))
      place(dy: y - 1mm, box(width: left-gap - 2mm, align(right, label)))
    }
    place(dy: height + 2mm, box(width: left-gap - 2mm, align(right, c.axis)))
    for year in range(1, c.years + 1) {
      let x = left-gap + slot * (year - 0.85)
      let (once, yearly) = (height * c.once, height * c.yearly * year)
      place(dx: x, dy: height - once, rect(width: slot * 0.7, height: once, fill: dark))
      place(dx: x, dy: height - once - yearly, rect(width: slot * 0.7, height: yearly, fill: warm))
      place(dx: x, dy: height + 2mm, box(width: slot * 0.7, align(center, str(year))))
    }
    if c.today != none {
      let at(year) = (left-gap + slot * (year - 0.5), height * (1 - c.today * year))
      place(line(start: at(1), end: at(c.years), stroke: today))
    }
  })
})
#let key(colour, label) = [#box(square(size: 2.4mm, fill: colour)) #label]

#block(breakable: false, above: 1.3em)[
  #heading(data.chart.title)
  #text(size: 8.5pt, fill: grey)[
    CHF #h(1fr) #key(dark, data.chart.legend.at(0)) #h(4mm) #key(warm, data.chart.legend.at(1))
    #if data.chart.today != none [
      #h(4mm) #box(baseline: -1mm, line(length: 6mm, stroke: today)) #data.chart.legend.at(2)
    ]
  ]
  #chart(data.chart)
  #data.chart.caption
]

#sections
