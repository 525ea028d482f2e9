// The body of a cost estimate.
#import "chart.typ": cost-chart
#import "common.typ": *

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
#if data.operator != "" { block(above: 0.8em, aside(data.operator)) }
#rule-under-head

// The totals to plan with. One that has inflation in it has the printed amount beneath it.
#grid(
  columns: (1fr, 1fr),
  gutter: 5mm,
  ..for (label, amount) in data.totals {
    let beneath = data.beneath.at(label, default: none)
    (grid.cell(fill: pale, total-box(label, amount, beneath: beneath)),)
  },
)
#caveats
#answers
#cost-tables
#block(above: 0.6em, text(fill: grey, data.monthly))

#cost-chart(data.chart)

#sections
