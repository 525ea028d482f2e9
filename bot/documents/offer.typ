#import "common.typ": *

#grid(
  columns: (1fr, auto),
  column-gutter: 6mm,
  [#text(size: 14pt, weight: "bold", fill: dark, data.sender) \ #text(size: 9.5pt, fill: grey, data.contact)],
  logo,
)
#line(length: 100%, stroke: 1.2pt + warm)

// Where the right-hand window of a C5 envelope shows it.
#block(above: 12mm, below: 10mm, pad(left: 96mm, [#data.recipient.join(linebreak()) #v(4mm) #data.date]))

#text(size: 16pt, weight: "bold", fill: dark, data.title) \
#data.lead

#answers
#totals
#caveats
#blocks
#sections

#block(breakable: false, above: 1.6em)[
  #data.subject_to
  #v(2mm)
  #grid(
    columns: (1fr, 1fr),
    column-gutter: 12mm,
    ..data.signers.map(signer => {
      strong(signer)
      for caption in data.signature_lines {
        v(9mm)
        block(stroke: (top: 0.5pt), width: 100%, inset: (top: 1.5mm), text(size: 8.5pt, fill: grey, caption))
      }
    }),
  )
]
