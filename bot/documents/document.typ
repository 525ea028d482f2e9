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

// An e-mail address or a long word breaks only if it is longer than a line, and then after @ . or -.
// Boxes allow a break without adding a character that would be copied with the text.
#show regex("\S{45,}|\S+@\S+"): word => {
  let longest-unbroken-part = 44
  let parts = word.text.matches(regex("[^@.-]+[@.-]?|[@.-]")).map(part => part.text.clusters())
  let pieces = parts.map(part => if part.len() > longest-unbroken-part { part } else { (part.join(),) })
  box(pieces.flatten().map(box).join())
}
// An amount stays on one line with its currency, which French puts after it.
#let figure-pattern = "−?[0-9][0-9'’.,]*"
#show regex(
  if data.language == "fr" { figure-pattern + " CHF(/\S+)?" } else { "CHF " + figure-pattern },
): box

#include data.template + ".typ"
