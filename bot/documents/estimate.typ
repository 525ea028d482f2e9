// The body of a cost estimate.
#import "chart.typ": cost-chart
#import "common.typ": *

// A table for each block of costs: its lines with their sources, its sums, and its total.
#let cost-tables = for costs in data.blocks {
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

#grid(
  columns: (1fr, auto),
  align: (left, right + bottom),
  column-gutter: 6mm,
  [
    #text(size: 20pt, weight: "bold", fill: ink, data.title) \
    #text(size: 14pt, data.network)
  ],
  [#if logo != none [#logo \ ] #strong(data.reference) \ #data.date],
)
#if data.operator != "" { block(above: 0.8em, text(size: 9.5pt, fill: grey, data.operator)) }
#rule-under-head

#totals
#caveats
#answers
#cost-tables
#block(above: 0.6em, text(fill: grey, data.monthly))

#cost-chart(data.chart)

#sections
