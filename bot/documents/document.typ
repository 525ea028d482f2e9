// The file that is compiled: the page and the type of an A4 document.
// Its body is estimate.typ or offer.typ, as the data says.
#import "common.typ": *

#set document(title: data.title + " " + data.network)
#set text(
  font: "Libertinus Serif",
  size: 10.5pt,
  lang: data.language,
  region: "CH",
  number-width: "tabular",
  // With a fixed height, a line in a fallback font stays level with its label.
  top-edge: 0.645em,
)
#set page(
  paper: "a4",
  margin: margin,
  footer: context small-print[
    #data.disclaimer #data.reference #h(1fr) #counter(page).display("1 / 1", both: true)
  ],
)
#show heading: set text(size: 12pt, fill: ink)
#show heading: set block(above: 1.3em, below: 0.6em)

// A word that is too long for its line may break anywhere.
#show regex("\S{45,}"): word => word.text.clusters().join(sym.zws)
// An amount stays on one line with its currency.
#show regex("CHF −?[0-9][0-9'.,]*"): box

#include data.template + ".typ"
