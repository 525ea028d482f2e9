// The body of an offer: a letter that both sides sign.
#import "common.typ": *

// A signer's name, over a line for the place and date and one for the signature.
#let signature-field(signer) = {
  strong(signer)
  for caption in data.signature_lines {
    v(9mm)
    block(stroke: (top: 0.5pt), width: 100%, inset: (top: 1.5mm), small-print(caption))
  }
}

#grid(
  columns: (1fr, auto),
  column-gutter: 6mm,
  [#text(size: 14pt, weight: "bold", fill: dark, data.sender) \ #aside(data.contact)],
  logo,
)
#rule-under-head

// The address stands where the right-hand window of a C5 envelope shows it.
#block(
  above: 12mm,
  below: 10mm,
  pad(left: 96mm, [#data.recipient.join(linebreak()) #v(4mm) #data.date]),
)

#text(size: 16pt, weight: "bold", fill: dark, data.title) \
#data.lead

#answers
#totals
#caveats
#cost-tables
#sections

#block(breakable: false, above: 1.6em)[
  #data.subject_to
  #v(2mm)
  #grid(columns: (1fr, 1fr), column-gutter: 12mm, ..data.signers.map(signature-field))
]
