// The colours and parts that the estimate and the offer share.
// pdf.py supplies every word and figure as JSON, so that no text is ever read as markup.
#let data = json(bytes(sys.inputs.content))

// The operator's colour, and the same made dark enough for text.
#let brand = rgb(data.colour)
#let ink = rgb(data.ink)
#let pale = rgb("#f1f4f6")
#let grey = luma(90)

#let margin = (x: 22mm, top: 20mm, bottom: 22mm)

// Text of lesser importance.
#let small-print(body) = text(size: 8.5pt, fill: grey, body)

#let rule-under-head = line(length: 100%, stroke: 1.2pt + brand)

// The operator's logo, or none.
#let logo = if "logo" in data {
  let height = 16mm
  let picture = image(bytes(data.logo), fit: "contain", height: height)
  box(width: 55mm, height: height, align(right + horizon, picture))
}

// A total in large type. A long one, such as a range, is set smaller so that it fits.
#let total-box(label, amount, beneath) = {
  let longest-large-amount = 24
  let size = if amount.len() > longest-large-amount { 12pt } else { 17pt }
  block(inset: 4mm, width: 100%)[
    #text(fill: grey)[#label, #data.vat] \
    #text(size: size, weight: "bold", fill: ink, amount)
    #if beneath != none [\ #text(size: 9.5pt, beneath)]
  ]
}

// The one-time and the yearly total, side by side. One that has inflation in it has the printed
// amount beneath it.
#let totals = grid(
  columns: (1fr, 1fr),
  gutter: 5mm,
  ..for (label, amount) in data.totals {
    let beneath = data.at("beneath", default: (:)).at(label, default: none)
    (grid.cell(fill: pale, total-box(label, amount, beneath)),)
  },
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
