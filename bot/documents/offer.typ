// The body of an offer: a letter that both sides sign.
#import "common.typ": *

// The part of the sheet that the window of a Swiss C5 or C5/6 envelope shows, however the folded
// letter slides in it. It is measured from the sheet's top left corner.
#let window = (left: 22mm, right: 120mm, top: 53mm, width: 72mm, height: 30mm)

// Puts something at a place on the sheet, out of the flow of the text.
#let at(x, y, body) = place(top + left, dx: x - margin.x, dy: y - margin.top, body)

// The body in the largest type with which it fits into a box of that size.
#let fitted(width, height, body) = context {
  let in-size(size) = block(width: width, text(size: size, body))
  let sizes = (10.5pt, 9.5pt, 8.5pt, 7.5pt, 6.5pt)
  let fitting = sizes.filter(size => measure(in-size(size)).height <= height)
  in-size(fitting.at(0, default: sizes.last()))
}

#let letterhead = {
  let sender = [
    #text(size: 1.35em, weight: "bold", fill: ink, data.sender) \
    #text(size: 0.9em, fill: grey, data.contact)
  ]
  let text-width = if logo == none { 166mm } else { 105mm }
  block(height: 22mm, below: 0mm, {
    grid(columns: (1fr, auto), fitted(text-width, 20mm, sender), logo)
    place(bottom, rule-under-head)
  })
}

#let address-and-references = {
  let (address-x, references-x) = if data.window == "left" {
    (window.left, window.right)
  } else {
    (window.right, window.left)
  }
  let references = grid(
    columns: (auto, 1fr),
    column-gutter: 4mm,
    row-gutter: 0.65em,
    ..for (label, value) in data.references { (text(fill: grey, label), value) },
  )
  set par(leading: 0.55em)
  at(address-x, window.top, fitted(window.width, window.height, data.recipient.join(linebreak())))
  at(references-x, window.top, fitted(window.width, window.height, references))
}

// The width that a column of all tables needs so that none of its figures wraps, within limits.
#let column-width(column, least) = {
  let rows = data.blocks.map(costs => costs.lines).sum()
  let needed = rows.map(row => measure(row.at(column)).width + 4mm)
  calc.min(calc.max(least, ..needed), 50mm)
}

// A block of costs: its lines with quantity and unit price, its sums, and its total.
#let cost-table(costs) = context {
  let (total-label, total) = costs.total
  let sum-row(label, amount) = (table.cell(colspan: 3, label), amount)
  let most-lines-kept-together = 12
  block(breakable: costs.lines.len() > most-lines-kept-together, above: 1.2em, table(
    columns: (1fr, column-width(2, 25mm), column-width(3, 33mm), 31mm),
    // The figures stand beside a line's label, also where its small print takes a second row.
    align: (x, y) => (if x == 0 { left } else { right }) + (if y == 0 { bottom } else { top }),
    stroke: none,
    inset: (x: 0pt, y: 3.2pt),
    table.header(
      text(size: 12pt, weight: "bold", fill: ink, costs.title),
      ..data.columns.map(small-print),
    ),
    table.hline(stroke: 0.4pt + grey),
    ..for (label, details, quantity, unit-price, amount) in costs.lines {
      ([#label #h(1mm) #small-print(box(details))], quantity, unit-price, amount)
    },
    table.hline(stroke: 0.4pt + grey),
    ..for (label, amount) in costs.sums { sum-row(label, amount) },
    table.hline(stroke: 0.8pt + ink),
    ..sum-row(strong(total-label), strong(total)),
  ))
}

#let signature-line(caption) = block(
  above: 13mm,
  stroke: (top: 0.5pt),
  width: 100%,
  inset: (top: 1.5mm),
  small-print(caption),
)

#let operators-signature = [
  #data.greeting \
  #strong(data.sender)
  #signature-line(if data.clerk == "" { data.signature } else { data.clerk })
]

#let owners-signature = block(stroke: 0.5pt + grey, radius: 2pt, inset: 4mm, width: 100%)[
  #text(weight: "bold", fill: ink, data.acceptance_title) \
  #data.acceptance
  #grid(
    columns: (1fr, 1fr),
    column-gutter: 10mm,
    pad(top: 10mm, signature-line(data.place_and_date)),
    pad(top: 10mm, signature-line[#data.signature: #data.owner]),
  )
]

#letterhead
#address-and-references
// The text begins below all that a window can show.
#v(56mm)

#text(size: 14pt, weight: "bold", fill: ink, data.title) \
#strong(data.subject)

#data.salutation

#data.lead

#answers
#data.paragraphs.map(par).join()
#totals
#caveats
#data.blocks.map(cost-table).join()
#sections

// The signatures stay with the last section, and so never stand alone on a page.
#block(breakable: false, above: 1.3em)[
  #titled-list(data.next_title, data.next_steps)
  #block(above: 1.6em, width: 50%, operators-signature)
  #block(above: 1.6em, owners-signature)
]
