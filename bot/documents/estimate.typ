// The body of a cost estimate.
#import "chart.typ": cost-chart
#import "common.typ": *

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
#if data.operator != "" { block(above: 0.8em, aside(data.operator)) }
#rule-under-head

#totals
#caveats
#answers
#cost-tables
#block(above: 0.6em, text(fill: grey, data.monthly))

#cost-chart(data.chart)

#sections
