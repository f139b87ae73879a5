// Every string comes from the JSON input, and is shown as it is: none is evaluated.
#let report = json(bytes(sys.inputs.report))
#let accent = rgb("#0067a5")
#let soft = rgb("#4d5560")

#set document(title: report.title)
#set text(font: ("Source Sans Pro", "DejaVu Sans"), size: 10pt, lang: "en", fill: rgb("#1c2128"))
#set par(spacing: 0.9em)
#show regex("[\\d.]+ × 10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"): box // a number stays on one line
#set page(paper: "a4", margin: (x: 20mm, top: 18mm, bottom: 20mm), footer: context {
  set text(size: 8pt, fill: soft)
  report.provenance + h(1fr) + counter(page).display("1 of 1", both: true)
})
#set heading(numbering: (..numbers) => if numbers.pos().len() == 1 { numbering("1", ..numbers) })
#show heading.where(level: 1): set text(size: 15pt, fill: accent, weight: 600)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.8em)
#show heading.where(level: 2): it => block(sticky: true, above: 1.3em, text(size: 11pt, weight: 600, it.body))

#let picture(item, scale: 1) = align(center, image(bytes(item.svg), format: "svg", width: item.width * scale * 1pt))

#let listing(item) = block(breakable: item.rows.len() > 12, above: 1.3em, below: 1.3em, {
  block(sticky: true, below: 0.5em, text(size: 9pt, weight: 600, item.title))
  set text(size: 8pt)
  set par(leading: 0.45em)
  table(
    columns: item.widths_pt.map(width => width * 1pt),
    align: (x, y) => (if item.is_numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: 4pt, y: 3.5pt),
    fill: (x, y) => if y == 0 { rgb("#e6eff6") },
    stroke: (x, y) => (bottom: 0.4pt + rgb("#d0d5db")),
    table.header(..item.header.map(name => text(weight: 600, name))),
    ..item.rows.flatten(),
  )
})

#let summary = {
  block(below: 0.7em, text(size: 20pt, weight: 600, fill: accent, report.title))
  text(fill: soft, report.byline)
  if report.summary.len() > 0 {
    block(width: 100%, fill: rgb("#f1f4f7"), inset: 8pt, for part in report.summary { par(part) })
  }
  if report.findings.len() > 0 {
    block(width: 100%, fill: rgb("#fff6e0"), stroke: (left: 2pt + rgb("#c77700")), inset: 8pt, {
      text(weight: 600, "Check before using these figures")
      list(..report.findings)
    })
  }
  for note in report.notes { block(text(fill: rgb("#a04000"), note)) }
  for point in report.points {
    block(above: 1.25em, below: 0.55em, text(size: 9pt, weight: 600, fill: accent, point.question))
    block(below: 0.6em, text(size: 12pt, weight: 600, point.finding))
    point.details
    if point.picture != none { block(width: 100%, above: 0.6em, picture(point.picture, scale: 0.9)) }
  }
}

// The summary is one page, however long its texts are.
#layout(room => {
  let body = block(width: room.width, summary)
  let fit = calc.min(1, room.height / (measure(body).height + 2pt))
  align(center, scale(fit * 100%, reflow: true, align(left, body)))
})
#pagebreak(weak: true)

#for section in report.sections {
  heading(section.title)
  for (number, item) in section.blocks.enumerate() {
    // A section's opening words, and those before a picture, stay with what they introduce.
    let next = section.blocks.at(number + 1, default: (kind: none)).kind
    if item.kind == "text" { block(sticky: (number == 0 and next != none) or next == "picture", par(item.text)) }
    else if item.kind == "heading" { heading(level: 2, item.text) }
    else if item.kind == "bullets" { list(spacing: 0.8em, tight: false, ..item.items) }
    else if item.kind == "picture" { block(width: 100%, breakable: false, picture(item)) }
    else { listing(item) }
  }
}
