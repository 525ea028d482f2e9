// The colours and parts that the estimate and the offer share.
// pdf.py supplies every word and figure as JSON, so that no text is ever read as markup.
#let data = json(bytes(sys.inputs.content))

// The operator's colour, and the same made dark enough for text.
#let brand = rgb(data.colour)
#let ink = rgb(data.ink)
// The chart's two kinds of bar, which must differ whatever the operator's colour is.
#let dark = rgb("#1d4058")
#let warm = rgb("#d9822b")
#let pale = rgb("#f1f4f6")
#let grey = luma(90)

#let margin = (x: 22mm, top: 20mm, bottom: 22mm)

// Text of lesser importance.
#let aside(body) = text(size: 9.5pt, fill: grey, body)
#let small-print(body) = text(size: 8.5pt, fill: grey, body)

#let rule-under-head = line(length: 100%, stroke: 1.2pt + brand)

// The operator's logo, or none.
#let logo = if "logo" in data {
  let height = 16mm
  let picture = image(bytes(data.logo), fit: "contain", height: height)
  box(width: 55mm, height: height, align(right + horizon, picture))
}

// A total in large type. A long one, such as a range, is set smaller so that it fits.
#let total-box(label, amount, beneath: none) = {
  let longest-large-amount = 24
  let size = if amount.len() > longest-large-amount { 12pt } else { 17pt }
  block(fill: pale, inset: 4mm, radius: 2pt, width: 100%)[
    #text(fill: grey)[#label, #data.vat] \
    #text(size: size, weight: "bold", fill: ink, amount)
    #if beneath != none [\ #text(size: 9.5pt, beneath)]
  ]
}

// The one-time and the yearly total, side by side.
#let totals = grid(
  columns: (1fr, 1fr),
  gutter: 5mm,
  ..for (label, amount) in data.totals { (total-box(label, amount),) },
)

// What the reader must know before relying on the totals.
#let caveats = if data.caveats.len() > 0 {
  block(
    stroke: (left: 2pt + brand),
    inset: (left: 3mm, y: 1mm),
    strong(data.caveats.join(linebreak())),
  )
}

// What is known of the owner and the building.
#let answers = {
  grid(
    columns: (auto, 1fr),
    column-gutter: 6mm,
    row-gutter: 0.65em,
    ..for (label, value) in data.answers { (text(fill: grey, label), value) },
  )
  // This says that the server lacks a font for some of their characters.
  if "caveat" in data { small-print(data.caveat) }
}

// A table for each block of costs: its lines with their sources, its sums, and its total.
#let cost-tables = context for costs in data.blocks {
  let (total-label, total) = costs.total
  heading(costs.title)
  table(
    columns: (1fr, 40mm, auto),
    align: (left, left, right),
    stroke: none,
    inset: (x: 0pt, y: 3.6pt),
    ..for (label, source, amount) in costs.lines { (label, text(fill: grey, source), amount) },
    table.hline(stroke: 0.4pt + grey),
    ..for (label, amount) in costs.sums { (label, [], amount) },
    table.hline(stroke: 0.8pt + ink),
    strong(total-label), [], strong(total),
  )
}

// A list under a heading. A short one stays on one page, and one item needs no bullet.
#let titled-list(title, items) = {
  let longest-unbroken-list = 5
  block(breakable: items.len() > longest-unbroken-list, above: 1.3em, {
    heading(title)
    set text(size: 9.5pt)
    if items.len() == 1 { items.first() } else { list(..items) }
  })
}

#let sections = for (title, items) in data.sections { titled-list(title, items) }
