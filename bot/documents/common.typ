// What the documents share. pdf.py supplies every word and figure as JSON.
#let data = json(bytes(sys.inputs.content))
#let dark = rgb("#1d4058")
#let warm = rgb("#d9822b")
#let pale = rgb("#f1f4f6")
#let grey = luma(90)

#let logo = if "logo" in data { box(width: 55mm, height: 16mm, align(right + horizon, image(bytes(data.logo), fit: "contain", height: 16mm))) }

#let totals = grid(
  columns: (1fr, 1fr),
  gutter: 5mm,
  ..data.totals.map(((label, amount)) => block(fill: pale, inset: 4mm, radius: 2pt, width: 100%)[
    #text(fill: grey)[#label, #data.vat] \
    #text(size: if amount.len() > 24 { 12pt } else { 17pt }, weight: "bold", fill: dark, amount)
  ]),
)

#let caveats = if data.caveats.len() > 0 {
  block(stroke: (left: 2pt + warm), inset: (left: 3mm, y: 1mm), strong(data.caveats.join(linebreak())))
}

#let answers = {
  grid(
    columns: (auto, 1fr),
    column-gutter: 6mm,
    row-gutter: 0.65em,
    ..data.answers.map(((label, value)) => (text(fill: grey, label), value)).flatten(),
  )
  if "caveat" in data { text(size: 8.5pt, fill: grey, data.caveat) }
}

#let blocks = for costs in data.blocks {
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

#let sections = for (title, items) in data.sections {
  block(breakable: items.len() > 5, above: 1.3em, {
    heading(title)
    set text(size: 9.5pt)
    list(..items)
  })
}
