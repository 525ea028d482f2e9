// An A4 document of either kind.
#import "common.typ": *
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

#include data.template + ".typ"
