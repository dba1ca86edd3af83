(case_clause value: [(identifier) (element) (call) (parenthesized) (unary) (binary)] @case-value)

((procedure body: (block) @empty-procedure) (#match? @empty-procedure "^BEGIN\\s+END$"))

(binary
  left: (binary operator: ["==" "!=" "<" "<=" ">" ">="])
  operator: ["==" "!=" "<" "<=" ">" ">="] @chained-comparison)
