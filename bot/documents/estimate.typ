// The estimate on A4. pdf.py supplies every word and figure as JSON.
#let data = json(bytes(sys.inputs.content))
#let dark = rgb("#1d4058")
#let warm = rgb("#d9822b")
#let pale = rgb("#f1f4f6")
#let today = (paint: black, thickness: 1.2pt, dash: "dashed")
#let grey = luma(90)

#set document(title: data.title + " " + data.network)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, region: "CH", number-width: "tabular")
// A fixed height, so that a line in a fallback font stays level with its label.
#set text(top-edge: 0.645em)
#set page(
  paper: "a4",
  margin: (x: 22mm, top: 20mm, bottom: 22mm),
  footer: context text(size: 8.5pt, fill: grey)[
    #data.disclaimer #data.reference #h(1fr) #counter(page).display("1 / 1", both: true)
  ],
)
#show heading: set text(size: 12pt, fill: dark)
#show heading: set block(above: 1.3em, below: 0.6em)

// A word too long for its line may break anywhere.
#show regex("\S{45,}"): word => word.text.clusters().join(sym.zws)
#show regex("CHF −?[0-9][0-9'.,]*"): box

#grid(
  columns: (1fr, auto),
  align: (left, right + bottom),
  column-gutter: 6mm,
  [
    #text(size: 20pt, weight: "bold", fill: dark, data.title) \
    #text(size: 14pt, data.network)
  ],
  [#strong(data.reference) \ #data.date],
)
#if data.operator != "" { block(above: 0.8em, text(size: 9.5pt, fill: grey, data.operator)) }
#line(length: 100%, stroke: 1.2pt + warm)

#grid(
  columns: (1fr, 1fr),
  gutter: 5mm,
  ..data.totals.map(((label, amount)) => block(fill: pale, inset: 4mm, radius: 2pt, width: 100%)[
    #text(fill: grey)[#label, #data.vat] \
    #text(size: if amount.len() > 24 { 12pt } else { 17pt }, weight: "bold", fill: dark, amount)
  ]),
)
#block(stroke: (left: 2pt + warm), inset: (left: 3mm, y: 1mm), strong(data.caveats.join(linebreak())))

#grid(
  columns: (auto, 1fr),
  column-gutter: 6mm,
  row-gutter: 0.65em,
  ..data.answers.map(((label, value)) => (text(fill: grey, label), value)).flatten(),
)
#if "caveat" in data { text(size: 8.5pt, fill: grey, data.caveat) }

#for costs in data.blocks {
  heading(costs.title)
  table(
    columns: (1fr, 40mm, auto),
    align: (left, left, right),
    stroke: none,
    inset: (x: 0pt, y: 3.6pt),
    ..costs.lines.map(((label, source, amount)) => (label, text(fill: grey, source), amount)).flatten(),
    table.hline(stroke: 0.4pt + grey),
    ..costs.sums.map(((label, amount)) => (label, [], amount)).flatten(),
    table.hline(stroke: 0.8pt + dark),
    strong(costs.total.at(0)), [], strong(costs.total.at(1)),
  )
}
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

#for (title, items) in data.sections {
  block(breakable: items.len() > 5, above: 1.3em, {
    heading(title)
    set text(size: 9.5pt)
    list(..items)
  })
}
