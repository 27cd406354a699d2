# Turns one command's --help, already escaped for roff, into a subsection of the man page.
# \& keeps a line that begins with a dot or a quote from being read as a request.

NR == 1 { summary = $0; next }

/^Usage: / {
  sub(/^Usage: [^ ]+/, "viewgate")
  print ".SS \"" $0 "\"\n\\&" summary "."
  next
}

/^Examples:$/ {
  getline
  sub(/^ +/, "")
  gsub(/'/, "\\(aq")
  print ".PP\nFor example:\n.IP\n\\&" $0
  next
}

/^$/ || /^[A-Z][a-z]+:$/ || /\\-\\-help / { next }

/^  [^ ]/ {
  entry = substr($0, 3)
  gap = index(entry, "  ")
  term = gap ? substr(entry, 1, gap - 1) : entry
  required = sub(/ REQUIRED/, "", term)
  if (!sub(/ /, " \\fI", term) && term !~ /^\\-/) term = "\\fI" term
  print ".TP\n\\fB" term "\\fR" (required ? " (required)" : "")
  $0 = gap ? substr(entry, gap) : ""
}

/[^ ]/ {
  sub(/^ +/, "")
  print "\\&" $0
}
